title: Optima
author: the Optima project
copyright: "2026–2027"
only_build_toc_files: true
exclude_patterns: [".*", README.md, tests, optima, book/_ext, dist, "**.ipynb_checkpoints"]
latex: {use_jupyterbook_latex: false}
html:
  extra_footer: "Text under CC BY 4.0, code under the MIT licence. Written and transcribed by language models."
sphinx:
  recursive_update: true
  local_extensions: {optima_book: book/_ext}
  config:
    # Named in full, since the default list loads a remote script.
    extensions: [myst_nb, jupyter_book, sphinx_external_toc, sphinx_book_theme, sphinx_design, sphinx_togglebutton,
      sphinx_copybutton, sphinx.ext.mathjax, sphinx.ext.autodoc, sphinx-mathjax-offline, sphinx_comments, optima_book]
    nb_custom_formats: {.py: [optima_book.read_notebook, {}]}
    nb_execution_mode: inline
    nb_execution_raise_on_error: true
    nb_execution_timeout: 900
    nb_output_stderr: error
    nb_render_markdown_format: myst
    html_use_index: false
    myst_heading_anchors: 3
    autodoc_member_order: bysource
    autodoc_typehints: none
    html_static_path: [book/_static, optima/display/style.css]
    html_theme_options: {navbar_persistent: []}  # else there are two search bars
    mathjax3_config: {options: {menuOptions: {settings: {inTabOrder: false}}}}  # else every formula is a Tab stop
