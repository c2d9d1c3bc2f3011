# Read by Zensical, which `make docs` runs.
site_name: Community Explorer
use_directory_urls: false  # so that site/index.html can be browsed without a server

theme:
  font: false  # nothing is fetched from elsewhere
  features: [content.code.copy, navigation.sections]
  palette:
    - { media: "(prefers-color-scheme: light)", scheme: default }
    - { media: "(prefers-color-scheme: dark)", scheme: slate }

validation:
  invalid_links: true
  invalid_link_anchors: true

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [., widgets]
          options:
            docstring_style: numpy
            docstring_section_style: list
            filters: ["!^_"]
            inherited_members: true
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false

nav:
  - index.md
  - tutorial.md
  - glossary.md
  - Guides:
      - workbench.md
      - lists.md
      - reading.md
      - methods.md
      - map.md
      - figures.md
      - friends.md
      - network.md
      - scale.md
      - crawling.md
      - command-line.md
  - Reference:
      - reference/graphs.md
      - reference/communities.md
      - reference/lists.md
      - reference/sketches.md
      - reference/friends.md
      - reference/network.md
      - reference/figures.md
      - reference/evaluation.md
      - reference/widgets.md
      - reference/types.md
  - Background:
      - architecture.md
      - benchmarks.md
      - formats.md
      - development.md
