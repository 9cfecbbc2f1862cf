# Copy this to .github/workflows/, and policy-config.json, with your account's id, beside Pulumi.yaml.
# It works with an account's token and with a user's.
#
# GitHub gives no secrets to a pull request from a fork or from Dependabot. The job then fails, and
# says that CLOUDFLARE_API_TOKEN is set but empty.
name: Preview

on: pull_request

permissions:
  contents: read

jobs:
  preview:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
          cache: npm
      - run: npm ci

      # --no keeps npx from fetching a stranger's package of this name.
      - name: Check the identity
        run: npx --no -- cloudflare-user check --config policy-config.json
        env:
          CLOUDFLARE_API_TOKEN: ${{ secrets.CLOUDFLARE_API_TOKEN }}
          CLOUDFLARE_ACCOUNT_ID: ${{ vars.CLOUDFLARE_ACCOUNT_ID }}

      # Without a command, this only installs Pulumi.
      - uses: pulumi/actions@v7

      # Give the same two policy flags to pulumi up, wherever you run it.
      - name: Preview under the policy pack
        run: >-
          pulumi preview --stack production
          --policy-pack node_modules/pulumi-cloudflare-user/policy
          --policy-pack-config policy-config.json
        env:
          CLOUDFLARE_API_TOKEN: ${{ secrets.CLOUDFLARE_API_TOKEN }}
          CLOUDFLARE_ACCOUNT_ID: ${{ vars.CLOUDFLARE_ACCOUNT_ID }}
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
