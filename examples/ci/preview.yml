# Copy this to .github/workflows/, and policy-config.json, with your own ids, beside Pulumi.yaml.
# With an account's token, list its id in userIds and leave required-permissions out.
name: Preview

on: pull_request

permissions:
  contents: read

jobs:
  preview:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
          cache: npm
      - run: npm ci

      # The quick half of the gate. --no keeps npx from fetching a package of this name.
      - name: Check the identity
        run: npx --no -- cloudflare-user check --config policy-config.json
        env:
          CLOUDFLARE_API_TOKEN: ${{ secrets.CLOUDFLARE_API_TOKEN }}

      # Without a command, this only installs Pulumi.
      - uses: pulumi/actions@v6

      # The whole gate. Give the same two flags to pulumi up, wherever you run it.
      - name: Preview under the policy pack
        run: >-
          pulumi preview --stack production
          --policy-pack node_modules/pulumi-cloudflare-user/policy
          --policy-pack-config policy-config.json
        env:
          CLOUDFLARE_API_TOKEN: ${{ secrets.CLOUDFLARE_API_TOKEN }}
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
