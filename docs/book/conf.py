"""Sphinx's settings for the book. build.py lays out its pages first."""

from sphinx.application import Sphinx

project = "zmlib"
html_title = "zmlib: the cavity method for z-matchings"

extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
exclude_patterns = ["extra"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_execution_mode = "off"  # the chapters are saved with their outputs
nb_merge_streams = True

autodoc_member_order = "bysource"
autodoc_typehints = "none"
# Types are written in words, such as "iterable of pairs", so they are not to be looked up as names.
napoleon_use_param = napoleon_use_rtype = False
napoleon_custom_sections = [("Attributes", "params_style")]

html_theme = "sphinx_book_theme"
html_static_path = ["static"]
html_css_files = ["book.css"]
html_js_files = [("sliders.js", {"defer": "defer"})]
html_copy_source = False
html_show_copyright = False
html_show_search_summary = False  # it fetches pages, which a browser forbids in a folder
html_context = {"default_mode": "light"}  # the figures are drawn on white
html_theme_options = {
    "use_download_button": False,  # it would give the book's version of a chapter, not the reader's
    "use_fullscreen_button": False,
    "home_page_in_toc": True,
    "navbar_persistent": [],
    "footer_content_items": [],
    "article_header_end": ["search-button.html"],
}

# MathJax's parts, without the menu and the speech engine, are a little over half the size of its bundle.
mathjax3_config = {"loader": {"load": ["input/tex", "output/chtml", "a11y/assistive-mml"]}}


def setup(app: Sphinx) -> None:
    app.config.mathjax_path = "mathjax/startup.js"  # after the extension has set its own
