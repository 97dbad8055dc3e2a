title: Heavy tails that may end
author: The tailcore developers
copyright: "2026"

# Set the address once the repository has one. The source, Binder and issue buttons
# then appear. Nothing else needs to change.
repository:
  url: ""
  branch: main

only_build_toc_files: true
exclude_patterns: [".*", "**/.*", _build, dist, data, notebooks, tests, tailcore, README.md, CONTRIBUTING.md]

execute:
  execute_notebooks: "off"  # book/_ext/execution.py runs them, on every core
  stderr_output: error

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

bibtex_bibfiles: [book/references.bib]

html:
  favicon: book/_static/favicon.svg

latex:
  latex_engine: xelatex
  latex_documents:
    targetname: heavy-tails.tex

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
    - sphinx_exercise
    - sphinx_proof
  local_extensions:
    _ext: book
  config:
    autodoc_member_order: bysource
    autodoc_typehints: none
    bibtex_default_style: author_year  # book/_ext/citations.py
    bibtex_reference_style: author_year
    html_context: {default_mode: auto}
    html_static_path: [book/_static]
    html_css_files: [book.css]
    language: en
    math_number_all: false
    nb_ipywidgets_js: {}
    nb_merge_streams: true
    napoleon_use_rtype: false
    latex_domain_indices: false
    latex_elements:
      papersize: a4paper
      extraclassoptions: openany,oneside
      figure_align: H
      fncychap: ""
      fvset: \fvset{fontsize=\footnotesize}
      printindex: ""
      tableofcontents: \sphinxtableofcontents\markboth{}{}
      preamble: |
        \newenvironment{sphinxVerbatimInput}{}{}
        \newenvironment{sphinxVerbatimOutput}{\sphinxsetup{VerbatimColor={rgb}{1,1,1},verbatimwithframe=false}}{}
        % The list of works ends the last appendix, and is no chapter of its own.
        \renewenvironment{sphinxthebibliography}[1]
          {\def\chapter*##1{\section*{Works cited}}\begin{thebibliography}{#1}}
          {\end{thebibliography}}
