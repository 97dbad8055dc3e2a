# Test the book, and publish main to GitHub Pages.
# In the repository's settings, choose "GitHub Actions" as the source of Pages.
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
    steps:
      # Downloaded notebooks link to this address, and install the library from it.
      # Only the repository named after its owner is served at the root.
      - name: Find the site's address
        run: |
          host=$(echo "${GITHUB_REPOSITORY%/*}.github.io" | tr A-Z a-z)
          folder=${GITHUB_REPOSITORY#*/}
          if [ "$(echo "$folder" | tr A-Z a-z)" = "$host" ]; then folder=; fi
          echo "BOOK_URL=https://$host/$folder" >> "$GITHUB_ENV"
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
      - name: Fetch the Portugal file (without it, the chapter shows its stored run)
        run: make data
        continue-on-error: true
      - run: make lint pins test
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  publish:
    if: github.ref == 'refs/heads/main' && github.event_name != 'pull_request'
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
