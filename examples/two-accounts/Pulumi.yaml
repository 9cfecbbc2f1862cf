name: two-accounts
description: A bucket, a KV namespace and a zone, across two accounts
main: index.ts
runtime:
  name: nodejs
  options:
    tsconfig: ../../tsconfig.json
