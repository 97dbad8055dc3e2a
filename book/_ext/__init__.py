"""The book's own Sphinx extension."""

from sphinx.application import Sphinx

from . import (
    citations,
    downloads,
    execution,
    explorer,
    pdf,
    portugal,
    preview,
    search,
    theme,
)


def setup(app: Sphinx) -> None:
    for part in (
        citations,
        downloads,
        execution,
        explorer,
        pdf,
        portugal,
        preview,
        search,
        theme,
    ):
        part.setup(app)
