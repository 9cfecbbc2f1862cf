description: Stops a deployment by the wrong Cloudflare identity or to the wrong account
runtime: nodejs
