"""Without the Portugal file, show that chapter's stored run under a notice."""

from docutils import nodes
from sphinx.application import Sphinx

import tailcore as tc

CHAPTER = "book/portugal"


def has_data() -> bool:
    try:
        tc.datasets.portugal_wildfires()
    except FileNotFoundError:
        return False
    return True


def is_stored(page: str) -> bool:
    return page == CHAPTER and not has_data()


def add_notice(app: Sphinx, doctree: nodes.document) -> None:
    if not is_stored(app.env.docname):
        return
    text = nodes.paragraph(
        "",
        "This chapter was not re-run when the book was built, because the Portugal "
        "data file was absent. Its figures and numbers are stored from its last run. "
        "To compute them afresh, run its notebook with ",
        nodes.literal(text="DOWNLOAD = True"),
        nodes.Text(". To rebuild this page in a clone of the repository, run "),
        nodes.literal(text="make data"),
        nodes.Text(" and then "),
        nodes.literal(text="make book"),
        nodes.Text("."),
    )
    notice = nodes.warning("", text, classes=["web-only"])
    next(doctree.findall(nodes.section)).insert(1, notice)


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", add_notice)
