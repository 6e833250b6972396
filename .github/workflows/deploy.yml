name: Deploy

on:
  push:
    branches: [main]
  workflow_dispatch:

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
    environment: production
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 22
          cache: npm
      - run: npm ci
      # Unlike build, deploy fails when a secret is missing.
      - run: npm run deploy
        env:
          NGROK_API_KEY: ${{ secrets.NGROK_API_KEY }}
          NGROK_ENDPOINT_URL: ${{ secrets.NGROK_ENDPOINT_URL }}
