site_name: Pilchard
site_description: A PostgreSQL data system for sardine and anchovy science
site_dir: build/site
use_directory_urls: false
strict: true
validation:
  absolute_links: warn
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn
theme:
  name: readthedocs
  # The highlighter would be fetched from the network.
  highlightjs: false
  navigation_depth: 2
extra_css: [manual.css]
markdown_extensions:
  - toc: {permalink: true}
# It builds the navigation from the folders, and follows links to the project's other files.
hooks: [manual/site.py]
