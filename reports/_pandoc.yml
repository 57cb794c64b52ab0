# What _quarto.yml asks of Quarto, as a defaults file for pandoc.
from: markdown
standalone: true
embed-resources: true
html-math-method:
  method: mathml
table-of-contents: true
toc-depth: 3
css: [style.css]
filters: [conditions.lua, crossrefs.lua, citeproc]
fail-if-warnings: true
