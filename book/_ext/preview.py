"""In the build of one chapter, show each link to another page as its label."""

from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform


class NameOutsideLinks(SphinxPostTransform):
    default_priority = 1  # before anything tries to resolve them

    def run(self, **kwargs: Any) -> None:
        if not self.config.preview:
            return
        here = {
            *self.env.domaindata["std"]["anonlabels"],
            *self.env.domaindata["math"]["objects"],
            *getattr(self.env, "proof_list", ()),
        }
        for link in list(self.document.findall(addnodes.pending_xref)):
            target = link["reftarget"]
            if link.get("refdomain") not in ("cite", "py") and target not in here:
                worded = link.get("refexplicit") or link["reftype"] == "term"
                text = link.astext() if worded else f"[{target}]"
                link.replace_self(nodes.emphasis(text, text))


def setup(app: Sphinx) -> None:
    app.add_config_value("preview", False, "env")
    app.add_post_transform(NameOutsideLinks)
