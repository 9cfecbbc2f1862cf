# Previews each pull request and deploys each merge to main, both under the policy pack. Copy this
# to .github/workflows/, and policy-config.json, with your account's id, beside Pulumi.yaml.
on:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

# One run at a time for this file and branch, so a deploy waits for the last and never cancels it.
concurrency:
  group: ${{ github.workflow_ref }}
  cancel-in-progress: false

jobs:
  pulumi:
    runs-on: ubuntu-latest
    steps:
      # A push takes the branch as it is now, so that a late or repeated run cannot deploy an older
      # commit. A pull request keeps its own commit, since its merge ref can move or be missing.
      - uses: actions/checkout@v6
        with:
          ref: ${{ github.event_name == 'push' && github.ref || '' }}
      - uses: actions/setup-node@v6
        with:
          node-version: 24
          cache: npm
      - run: npm ci

      # Without a command, this only installs Pulumi.
      - uses: pulumi/actions@v7

      - name: Check the identity, then preview or deploy
        run: |
          node_modules/.bin/cloudflare-user check --config "$POLICY_CONFIG"
          pulumi ${{ github.event_name == 'push' && 'up --yes' || 'preview' }} --stack "$STACK" \
            --policy-pack node_modules/pulumi-cloudflare-user/policy \
            --policy-pack-config "$POLICY_CONFIG"
        env:
          STACK: production
          POLICY_CONFIG: policy-config.json
          CLOUDFLARE_API_TOKEN: ${{ secrets.CLOUDFLARE_API_TOKEN }}
          CLOUDFLARE_ACCOUNT_ID: ${{ vars.CLOUDFLARE_ACCOUNT_ID }}
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
