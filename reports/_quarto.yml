# `spiderrepro reproduce` copies this project, adds _generated/, figures/ and _variables.yml from
# the results, and renders the copy. spiderrepro/report/render.py asks pandoc for the same.
project:
  render:
    - index.qmd

format:
  html:
    theme: none
    minimal: true
    css: style.css
    embed-resources: true
    html-math-method: mathml
    toc: true
    toc-depth: 3
