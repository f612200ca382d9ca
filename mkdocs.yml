site_name: covidtown
site_description: An epidemic and an economy in one town
site_dir: build/site
use_directory_urls: false # so that the pages open from a folder, with no server
strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
not_in_nav: /repository/
hooks: [scripts/site_links.py]

theme:
  name: material
  font: false # asks no other site for anything
  features: [content.code.copy, navigation.footer, navigation.sections]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true, toc_depth: 3 }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            filters: ["!^_"]
            heading_level: 3
            merge_init_into_class: true
            show_bases: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false

nav:
  - Home: index.md
  - tutorial.md
  - How to:
      - Compare scenarios: comparing.md
      - Use the lab: lab.md
      - Model your country or city: your-region.md
      - Plan for the next pandemic: next-pandemic.md
      - Read data files: data.md
      - Calibrate: calibration.md
      - Search and sensitivity: search.md
      - Studies and clusters: studies.md
  - The countries' model:
      - Overview (ODD): odd.md
      - people.md
      - containment.md
      - economy.md
      - validation.md
  - The paper's model:
      - Mechanisms and readings: model.md
      - reproduction.md
  - Reference:
      - Commands, keys and columns: reference.md
      - api.md
      - covasim.md
      - glossary.md
      - performance.md
      - architecture.md
