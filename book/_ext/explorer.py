"""The ``explorer`` directive: a slider over figures that tailcore computes at build.

In HTML it is a Bokeh plot with every frame in the page. In print it is left out, and
the static figure beside it in the chapter stands in.
"""

import json
import re
import shutil
from html import escape
from pathlib import Path
from typing import Any

from bokeh.embed import json_item
from bokeh.util.paths import static_path
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from .scenes import SCENES, Scene


def with_subscripts(label: str) -> str:
    return re.sub(r"_(\w+)", r"<sub>\1</sub>", escape(label))


def as_html(name: str, scene: Scene) -> str:
    plot = json_item(scene.plot, f"explorer-{name}-plot")  # type: ignore[arg-type]
    data = json.dumps({"plot": plot, "frames": scene.frames}, allow_nan=False)
    data = data.replace("<", "\\u003c")
    first = scene.frames[scene.start]
    readouts = "".join(
        f"<div><dt>{with_subscripts(label)}</dt><dd>{escape(value)}</dd></div>"
        for label, value in zip(scene.labels, first["values"], strict=True)
    )
    return f"""
<div class="explorer" id="explorer-{name}">
<label for="explorer-{name}-slider">{escape(scene.slider)}:
<output>{escape(first["position"])}</output></label>
<input type="range" id="explorer-{name}-slider" autocomplete="off"
 min="0" max="{len(scene.frames) - 1}" value="{scene.start}">
<div class="explorer-plot" id="explorer-{name}-plot" role="img"
 aria-label="{escape(scene.alt)}"></div>
<dl>{readouts}</dl>
<script type="application/json">{data}</script>
</div>"""


class Explorer(SphinxDirective):
    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        (name,) = self.arguments
        if name not in SCENES:
            raise self.error(f"No explorer {name!r}; there are {', '.join(SCENES)}.")
        html = as_html(name, SCENES[name]())
        return [nodes.raw("", html, format="html", explorer=True)]


def add_scripts(
    app: Sphinx, page: str, template: str, context: Any, doctree: nodes.document | None
) -> None:
    """Load the plotting library only on the pages that use it."""
    if doctree and any(raw.get("explorer") for raw in doctree.findall(nodes.raw)):
        static = Path(app.outdir) / "_static"
        static.mkdir(exist_ok=True)
        shutil.copy(static_path() / "js" / "bokeh.min.js", static)
        app.add_js_file("bokeh.min.js", loading_method="defer")
        app.add_js_file("explorer.js", loading_method="defer")


def setup(app: Sphinx) -> None:
    app.add_directive("explorer", Explorer)
    app.connect("html-page-context", add_scripts)
