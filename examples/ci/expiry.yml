# Fails from three weeks before the token expires. Copy this to .github/workflows/.
#
# In a public repository, GitHub turns a schedule off after 60 days without activity. No warning
# comes from this workflow until you turn it on again.
on:
  schedule:
    - cron: "17 6 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  expiry:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-node@v6
        with:
          node-version: 24
          cache: npm
      - run: npm ci

      # check also runs the identity rules. Add --config if you have changed their levels.
      - name: Check the token's expiry
        run: node_modules/.bin/cloudflare-user check --expires-within 21
        env:
          CLOUDFLARE_API_TOKEN: ${{ secrets.CLOUDFLARE_API_TOKEN }}
          CLOUDFLARE_ACCOUNT_ID: ${{ vars.CLOUDFLARE_ACCOUNT_ID }}
