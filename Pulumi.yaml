name: cloudflare-user-example
description: Reads the Cloudflare user and writes a wrangler config for its account
main: examples/wrangler-config/index.ts
runtime:
  name: nodejs
  options:
    # Relative to the program's folder.
    tsconfig: ../../tsconfig.json
