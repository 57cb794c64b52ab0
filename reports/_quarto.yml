# `spiderrepro reproduce` adds _generated/ and _variables.yml from the results, and renders a copy.
# In a clone it leaves them here too, for `quarto render reports` and `quarto preview reports`.
# The preview follows index.qmd alone: after editing a section, save that too.
# spiderrepro/report/render.py asks pandoc for the same as this file.
project:
  render:
    - index.qmd

filters:
  - at: pre-ast
    path: conditions.lua
  - at: pre-ast
    path: crossrefs.lua

format:
  html:
    theme: none
    minimal: true
    css: style.css
    embed-resources: true
    html-math-method: mathml
    toc: true
    toc-depth: 3
