"""Adjust the HTML theme: its buttons, figures, solutions and scripts."""

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config


def set_buttons(app: Sphinx, config: Config) -> None:
    options = config.html_theme_options
    # A top bar would bring a second, hidden menu button, and the theme's script then
    # leaves the visible one dead: a phone could not open the table of contents.
    options["navbar_persistent"] = []
    known = bool(options.get("repository_url"))
    options["use_repository_button"] = options["use_issues_button"] = known
    options["launch_buttons"] = (
        {"binderhub_url": "https://mybinder.org", "notebook_interface": "jupyterlab"}
        if known
        else {}
    )


def link_figures(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Sphinx links an image that has a width to its file, so a tap enlarges it."""
    if app.builder.format == "html":
        for image in doctree.findall(nodes.image):
            image.setdefault("width", "100%")


def unlink_solutions(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """A solution's title opens it, so it must not also lead off to the exercise."""
    if app.builder.format != "html":
        return
    for title in doctree.findall(nodes.title):
        if "solution" in title.parent["classes"]:
            for link in list(title.findall(nodes.reference)):
                link.parent.replace(link, link.children)


def drop_thebe(app: Sphinx) -> None:
    """Jupyter Book always loads Thebe, which declares a constant twice on a page.

    The book has no use for it: it would need a CDN and a remote kernel.
    """
    for event in ("env-before-read-docs", "doctree-resolved"):
        for listener in list(app.events.listeners[event]):
            if getattr(listener.handler, "__module__", "").startswith("sphinx_thebe"):
                app.disconnect(listener.id)


def setup(app: Sphinx) -> None:
    app.connect("config-inited", set_buttons)
    app.connect("doctree-resolved", link_figures)
    app.connect("doctree-resolved", unlink_solutions)
    for script in ("drawers.js", "overflow.js"):
        app.add_js_file(script, loading_method="defer")
    drop_thebe(app)
