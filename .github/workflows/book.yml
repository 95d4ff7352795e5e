name: Test and publish

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  package:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-latest, macos-latest, windows-latest]
        python: ["3.11", "3.13"]
    runs-on: ${{ matrix.system }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: python -m pip install --require-hashes -r locks/test.lock
      - run: python -m pip install --no-deps --no-build-isolation --editable .
      - run: optima check
      - run: pytest --numprocesses auto --dist loadfile --ignore tests/book

  book:
    runs-on: ubuntu-24.04  # This image has Chromium, make and npm.
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13"
      - name: Install the programs that compile citations
        run: |
          sudo apt-get update
          sudo apt-get install --yes \
            texlive-latex-base texlive-latex-recommended texlive-bibtex-extra biber pandoc
      - run: make test
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html
      - uses: actions/upload-artifact@v7
        with:
          name: chapters
          path: _build/html/_sources/notebooks/*.ipynb
          if-no-files-found: error
          retention-days: 1

  publish:
    if: github.event_name == 'push'
    needs: [package, book]
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    concurrency: pages
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5

  # Colab opens a notebook from a repository, and not from the book's site.
  colab:
    if: github.event_name == 'push' && github.ref == 'refs/heads/main'
    needs: publish  # Each notebook installs the wheel from the published book.
    runs-on: ubuntu-latest
    permissions:
      contents: write
    concurrency: colab
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: chapters
      - name: Replace the branch with one commit, so that it keeps no history
        env:
          REMOTE: https://x-access-token:${{ github.token }}@github.com/${{ github.repository }}.git
        run: |
          git init --quiet --initial-branch colab
          git add -- *.ipynb
          git -c user.name='github-actions[bot]' -c user.email='github-actions[bot]@users.noreply.github.com' \
            commit --quiet --message "Build the chapters from $GITHUB_SHA"
          git push --force "$REMOTE" colab
