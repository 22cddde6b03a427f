# Tests the book, and publishes the main branch to GitHub Pages.
#
# This workflow is untried: it has never been run on GitHub. It uses the same make commands as .ci/run.
# Before the first run, set Settings > Pages > Source to "GitHub Actions". Until then it only tests.
name: Book

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 40
    permissions:
      contents: read
      pages: read
    env:
      BRICS_CHROMIUM: google-chrome  # installed on GitHub's runners
    outputs:
      address: ${{ steps.pages.outputs.base_url }}
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0  # the tests read release 0.1 from the history
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
      # Downloaded notebooks install the library from the site's address. A fork without Pages has none.
      - id: pages
        if: github.event_name != 'pull_request'
        uses: actions/configure-pages@v6
        continue-on-error: true
      - run: make book
        env:
          BRICS_SITE_URL: ${{ steps.pages.outputs.base_url }}
      - run: make test
      - run: make test-slow
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  publish:
    if: github.ref == 'refs/heads/main' && needs.build.outputs.address != ''
    needs: build
    runs-on: ubuntu-latest
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
