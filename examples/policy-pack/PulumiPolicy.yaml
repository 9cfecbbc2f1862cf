description: Our rules for who deploys to Cloudflare, and to which account
runtime: nodejs
