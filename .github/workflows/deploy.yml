# Needs two repository secrets: NGROK_API_KEY and NGROK_ENDPOINT_URL. For a login, add SITEBUILDER_PASSWORD.
name: Deploy

on:
  push:
    branches: [main]
  workflow_dispatch:
    inputs:
      widen-access:
        description: Let this deploy show the site, or a page, to more people than now
        type: boolean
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
      - uses: actions/cache@v5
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

      # Unlike build, deploy fails when a secret is missing. GitHub passes a secret that does not exist as empty text.
      - name: Deploy
        run: |
          [ -n "$SITEBUILDER_PASSWORD" ] || unset SITEBUILDER_PASSWORD
          # An empty secret must not replace what an earlier step has set, such as configure-aws-credentials.
          for name in AWS_ACCESS_KEY_ID AWS_SECRET_ACCESS_KEY AWS_ENDPOINT_URL AWS_REGION; do
            secret=SECRET_$name
            [ -z "${!secret}" ] || export "$name=${!secret}"
          done
          npm run deploy -- ${WIDEN:+--widen-access}
        env:
          WIDEN: ${{ inputs.widen-access && 'yes' || '' }}
          NGROK_API_KEY: ${{ secrets.NGROK_API_KEY }}
          NGROK_ENDPOINT_URL: ${{ secrets.NGROK_ENDPOINT_URL }}
          # List here any other variable that config.ts reads.
          SITEBUILDER_PASSWORD: ${{ secrets.SITEBUILDER_PASSWORD }}
          SITEBUILDER_USER: ${{ secrets.SITEBUILDER_USER }}
          SITEBUILDER_CLIENT_ID: ${{ secrets.SITEBUILDER_CLIENT_ID }}
          SITEBUILDER_CLIENT_SECRET: ${{ secrets.SITEBUILDER_CLIENT_SECRET }}
          # For a bucket. Those that are not set are ignored.
          SITEBUILDER_BUCKET: ${{ secrets.SITEBUILDER_BUCKET }}
          SITEBUILDER_ASSET_ORIGIN: ${{ secrets.SITEBUILDER_ASSET_ORIGIN }}
          SECRET_AWS_ACCESS_KEY_ID: ${{ secrets.AWS_ACCESS_KEY_ID }}
          SECRET_AWS_SECRET_ACCESS_KEY: ${{ secrets.AWS_SECRET_ACCESS_KEY }}
          SECRET_AWS_ENDPOINT_URL: ${{ secrets.AWS_ENDPOINT_URL }}
          SECRET_AWS_REGION: ${{ secrets.AWS_REGION }}

      - name: Encrypt the cache
        run: |
          tar -c -C .sitebuilder --ignore-failed-read cache.bin images 2> /dev/null |
            openssl enc -aes-256-cbc -pbkdf2 -pass env:CACHE_KEY -out .sitebuilder/cache.enc
        env:
          CACHE_KEY: ${{ secrets.NGROK_API_KEY }}
