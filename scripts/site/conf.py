"""Sphinx's settings. The site asks for nothing from the network, so it works offline."""

from typing import Any

from docutils import nodes
from latex2mathml.converter import convert

import pyactuar

project, release = "pyactuar", pyactuar.__version__
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_copybutton"]
exclude_patterns = ["vignettes/downloads", ".cache"]

myst_enable_extensions = ["dollarmath"]
myst_dmath_allow_digits = myst_dmath_allow_space = False  # so that $1,200 is no formula
myst_heading_anchors = 3
nb_execution_mode = "off"  # notebooks.py has run them
nb_merge_streams = True
nb_output_folder = "../pages/.cache"

default_role = "code"
autodoc_typehints = "none"
napoleon_google_docstring = napoleon_use_rtype = False
napoleon_custom_sections = [("Attributes", "params_style")]
toc_object_entries_show_parents = "hide"

html_theme, html_title = "furo", "pyactuar"
html_static_path, html_css_files = ["static"], ["site.css"]
html_show_copyright = html_copy_source = False
html_show_search_summary = False  # it would need a web server
html_math_renderer = "mathml"
copybutton_exclude = ".gp, .go"


def _formula(translator: Any, node: nodes.Element) -> None:
    """Write a formula as MathML, which browsers typeset without a script."""
    if isinstance(node, nodes.math_block):
        translator.body.append(f'<div class="math">{convert(node.astext(), display="block")}</div>')
    else:
        translator.body.append(convert(node.astext()))
    raise nodes.SkipNode


def setup(app: Any) -> None:
    app.add_html_math_renderer("mathml", (_formula, None), (_formula, None))
