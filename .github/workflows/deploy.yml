# Needs two repository secrets: NGROK_API_KEY and NGROK_ENDPOINT_URL.
name: Deploy

on:
  push:
    branches: [main]
  workflow_dispatch:
  # A post that is dated in the future appears with the first deploy after that date. To deploy every day:
  # schedule:
  #   - cron: "17 6 * * *"

permissions:
  contents: read

# One at a time, and never cut short between the switch and its check.
concurrency:
  group: deploy-production
  cancel-in-progress: false

jobs:
  deploy:
    runs-on: ubuntu-latest
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
          fetch-depth: 0 # The whole history, for each page's "last updated" date.
      - uses: actions/setup-node@v5
        with:
          node-version: 22
          package-manager-cache: false
      - run: npm ci

      # Pull requests can read this branch's caches, and ours holds private pages and pictures. So it is
      # stored encrypted, with a secret that GitHub keeps from forks. The policy is never stored.
      - uses: actions/cache@v4
        with:
          path: .sitebuilder/cache.enc
          key: sitebuilder-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: sitebuilder-
      - name: Decrypt the cache
        run: |
          openssl enc -d -aes-256-cbc -pbkdf2 -pass env:CACHE_KEY -in .sitebuilder/cache.enc 2> /dev/null |
            tar -x -C .sitebuilder 2> /dev/null || echo "No cache to use."
        env:
          CACHE_KEY: ${{ secrets.NGROK_API_KEY }}

      # Unlike build, deploy fails when a secret is missing.
      - run: npm run deploy
        env:
          NGROK_API_KEY: ${{ secrets.NGROK_API_KEY }}
          NGROK_ENDPOINT_URL: ${{ secrets.NGROK_ENDPOINT_URL }}

      - name: Encrypt the cache
        run: |
          tar -c -C .sitebuilder --ignore-failed-read cache.bin images 2> /dev/null |
            openssl enc -aes-256-cbc -pbkdf2 -pass env:CACHE_KEY -out .sitebuilder/cache.enc
        env:
          CACHE_KEY: ${{ secrets.NGROK_API_KEY }}
