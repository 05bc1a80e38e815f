# The manual as a searchable site: `mkdocs serve`, or `mkdocs build --strict`.
site_name: hetcov
site_dir: build/site
hooks: [docs/site_files.py]
theme:
  name: readthedocs
  highlightjs: false # It would be fetched from another host.
  sticky_navigation: false # It would scroll the search box away.
extra_css: [docs/site.css]
validation:
  omitted_files: warn
  anchors: warn
  unrecognized_links: warn

nav:
  - Overview: README.md
  - docs/getting-started.md
  - Simulate:
      - docs/configs.md
      - docs/own-code.md
      - docs/models.md
      - docs/measures.md
      - docs/report.md
      - docs/gallery.md
  - Cluster:
      - docs/your-network.md
      - docs/fitted-model.md
      - docs/over-time.md
      - docs/python.md
      - docs/r.md
      - docs/unga.md
  - Run on a cluster:
      - docs/running.md
  - Look up:
      - docs/reference.md
      - docs/network-files.md
      - docs/methods.md
      - docs/refined.md
      - docs/formats.md
      - docs/performance.md
      - docs/architecture.md
      - CHANGELOG.md
