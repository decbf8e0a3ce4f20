# Checks model.yml and publishes its report on GitHub Pages.
#
# Once, in the repository's settings:
#   1. Under Pages, choose "GitHub Actions" as the source.
#   2. Under "Secrets and variables", add the Actions variable SEIRDOCS_SOURCE: the address from
#      which you installed seirdocs, in the form git+https://HOST/OWNER/seirdocs.git@COMMIT.
name: Report

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - name: Install seirdocs
        env:
          SEIRDOCS_SOURCE: ${{ vars.SEIRDOCS_SOURCE }}
        run: pip install "seirdocs[sbml] @ ${SEIRDOCS_SOURCE:?Set this variable; see the top of the workflow}"
      - name: Check the claims
        # Status 1 is a wrong claim. It is annotated, and the report still explains it.
        run: seirdocs check model.yml --format github || [ $? -eq 1 ]
      - run: seirdocs build model.yml --out site
      - uses: actions/upload-pages-artifact@v4
        with:
          path: site

  deploy:
    if: github.event_name == 'push'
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
        uses: actions/deploy-pages@v4
