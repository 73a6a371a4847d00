# Publish this repository's book on GitHub Pages. docs/publishing.md says how to turn it on.
name: book

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: write

concurrency:
  group: book
  cancel-in-progress: true

jobs:
  publish:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - run: make book
        env:
          REPOSITORY: ${{ github.server_url }}/${{ github.repository }}
      # A branch rather than an artefact, because Colab opens the downloads from it.
      - run: bash tools/publish_book.sh
