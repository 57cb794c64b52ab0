name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: constraints.txt
      - run: bash .ci/run
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: report-python-${{ matrix.python }}
          path: spiderrepro-output

  other-systems:
    runs-on: ${{ matrix.system }}
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        include:
          - system: macos-latest
            browser: /Applications/Google Chrome.app/Contents/MacOS/Google Chrome
          - system: windows-latest
            browser: C:\Program Files\Google\Chrome\Application\chrome.exe
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
          cache: pip
          cache-dependency-path: constraints.txt
      # As a user would. Without Rosetta, Apple silicon takes the pandoc of the Quarto that nox installs.
      - run: python run_nox.py -- quick
      - run: python run_nox.py -s check
      - run: python run_nox.py -s tests
        env:
          CHROMIUM: ${{ matrix.browser }}
          SPIDERREPRO_REPORT: spiderrepro-output/report.html
      - uses: actions/upload-artifact@v7
        if: always()
        with:
          name: report-${{ matrix.system }}
          path: spiderrepro-output

  # To turn this on, set Pages > Source to GitHub Actions, and the variable PUBLISH_PAGES to true.
  pages:
    if: github.ref == 'refs/heads/main' && vars.PUBLISH_PAGES == 'true'
    needs: ci
    runs-on: ubuntu-latest
    permissions:
      contents: read
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v7
      # The report and the notebooks' pages are in docs/, and link to the analyses and the data.
      - run: |
          mkdir _site && cp -r analyses data docs _site
          echo '<meta http-equiv="refresh" content="0; url=docs/report.html">' > _site/index.html
      - uses: actions/upload-pages-artifact@v5
      - id: deploy
        uses: actions/deploy-pages@v5
