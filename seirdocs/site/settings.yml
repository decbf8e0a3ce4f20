# Shared by mkdocs.yml and by every site that the package builds. It names no plugin but search,
# so that Zensical can build the same pages.

# Links inside generated HTML are not rewritten, so a page must stay in its source's folder.
use_directory_urls: false

theme:
  name: material
  font: false # no request to a font service
  favicon: assets/icon.svg
  icon:
    logo: material/chart-bell-curve
  features:
    - content.code.copy
    - navigation.footer
    - navigation.prune # a page lists only its own paper, so size does not grow with the site
    - search.highlight
    - toc.follow
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: custom
      accent: custom
      toggle: {icon: material/weather-night, name: Switch to dark colours}
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: custom
      accent: custom
      toggle: {icon: material/weather-sunny, name: Switch to light colours}

extra:
  generator: false
extra_css:
  - assets/site.css
extra_javascript:
  - assets/site.js

markdown_extensions:
  - admonition
  - attr_list
  - def_list
  - sane_lists
  - pymdownx.details
  - pymdownx.superfences
  - toc: {permalink: true, permalink_title: Link to this section, toc_depth: 3}

plugins:
  search:
    # Keeps "3.28" whole, and frees it from the brackets of "Eq. (3.28)".
    separator: '[\s\-–,:;·!?=()\[\]"“”/]+|\.(?!\d)|&[a-z]+;'

validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
