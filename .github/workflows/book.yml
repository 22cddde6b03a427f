# Tests the book, and publishes the main branch to GitHub Pages. The notebooks that the "Open in Colab"
# buttons open go to the branch `colab`, which is overwritten each time.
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
    timeout-minutes: 60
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
          fetch-depth: 0  # the tests read the releases from the history
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
      # Downloaded notebooks install the library from the site's address. A fork without Pages has none.
      - id: pages
        if: github.event_name != 'pull_request'
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          for wait in 0 10 60; do
            sleep "$wait"
            if answer=$(gh api "repos/$GITHUB_REPOSITORY/pages" --jq .html_url 2>&1); then
              echo "base_url=$answer" >> "$GITHUB_OUTPUT"
              exit 0
            elif [[ $answer == *"HTTP 404"* ]]; then
              echo "::notice::Pages is not set up, so this run only tests."
              exit 0
            fi
          done
          echo "::error::Could not ask for the site's address: $answer"
          exit 1
      - run: make book
        env:
          BRICS_SITE_URL: ${{ steps.pages.outputs.base_url }}
          BRICS_REPOSITORY: ${{ github.repository }}
      - run: make test
      - run: make test-slow
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - uses: actions/upload-artifact@v7
        with:
          name: colab
          path: _build/colab
          if-no-files-found: error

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

  colab:
    needs: publish
    runs-on: ubuntu-latest
    concurrency: colab
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v7
        with:
          name: colab
      - id: push
        env:
          REMOTE: https://x-access-token:${{ github.token }}@github.com/${{ github.repository }}.git
        run: |
          git init --quiet --initial-branch colab
          git add --all
          git -c user.name='github-actions[bot]' -c user.email='github-actions[bot]@users.noreply.github.com' \
            commit --quiet --message "The notebooks of $GITHUB_SHA"
          git push --force "$REMOTE" colab
