"""Put the prose of a page and the code cells of its run together."""

from copy import deepcopy
from itertools import groupby

from bs4 import Tag
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from .markdown import Markdown
from .page import HEADING

SOLUTION = "#### Solution to"
METADATA = {
    "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
    "language_info": {"name": "python"},
}


def tags(cell: NotebookNode) -> set[str]:
    return set(cell.metadata.get("tags", []))


def is_on_page(cell: NotebookNode) -> bool:
    hidden = "remove-cell" in tags(cell) or {"remove-input", "remove-output"} <= tags(
        cell
    )
    return cell.cell_type == "code" and not hidden


def assemble(
    blocks: list[Tag], run: list[NotebookNode], markdown: Markdown
) -> NotebookNode:
    """Return the notebook, with the cells of each solution tagged ``solution``."""
    places = [id(block) for block in blocks if block.css.match(".cell")]
    code = dict(zip(places, filter(is_on_page, run), strict=True))
    cells: list[NotebookNode] = []
    for solving, group in groupby(blocks, lambda b: bool(b.css.closest(".solution"))):
        part = _cells(list(group), code, markdown)
        if solving:
            for cell in part:
                cell.metadata.tags = sorted(tags(cell) | {"solution"})
        cells += part
    _fold_solutions(cells)
    for number, cell in enumerate(cells):
        cell.id = f"cell-{number}"
        images = {n: image for n, image in markdown.images.items() if n in cell.source}
        if images:
            cell.attachments = images
    for count, cell in enumerate((c for c in cells if c.cell_type == "code"), start=1):
        for counted in [cell, *cell.outputs]:
            if "execution_count" in counted:
                counted.execution_count = count
    notebook: NotebookNode = new_notebook(cells=cells, metadata=METADATA)
    return notebook


def _cells(
    blocks: list[Tag], code: dict[int, NotebookNode], markdown: Markdown
) -> list[NotebookNode]:
    cells: list[NotebookNode] = []
    for block in blocks:
        ran = code.get(id(block))
        # Where the page shows a result without its code, so does the notebook. That
        # code may read files of the repository, and the result survives "Run all".
        if ran and "remove-input" not in tags(ran):
            cells.append(_code(ran, block))
            captions = map(markdown, block.select("figcaption"))
            cells += map(new_markdown_cell, captions)
        elif text := markdown(block):
            goes_on = cells and cells[-1].cell_type == "markdown"
            # A folded heading still shows the rest of its own cell.
            goes_on = goes_on and not cells[-1].source.startswith(SOLUTION)
            if goes_on and not HEADING.match(block.name):
                cells[-1].source += f"\n\n{text}"
            else:
                cells.append(new_markdown_cell(text))
    return cells


def _code(ran: NotebookNode, block: Tag) -> NotebookNode:
    outputs = [] if "remove-output" in tags(ran) else deepcopy(ran.outputs)
    figures = [output for output in outputs if "image/png" in output.get("data", {})]
    for figure, image in zip(figures, block.select("figure img"), strict=False):
        figure.metadata.setdefault("image/png", {})["alt"] = image["alt"]
    cell: NotebookNode = new_code_cell(ran.source, outputs=outputs)
    if "parameters" in tags(ran):  # papermill finds a notebook's settings by this tag
        cell.metadata.tags = ["parameters"]
    if tags(ran) & {"hide-input", "hide-cell"}:
        cell.metadata.jupyter = {"source_hidden": True}
    return cell


def _fold_solutions(cells: list[NotebookNode]) -> None:
    """Jupyter folds up to the next heading, so never fold if other text comes first."""
    for at, cell in enumerate(cells):
        if "solution" in tags(cell) and cell.source.startswith(SOLUTION):
            after = next((c for c in cells[at:] if "solution" not in tags(c)), None)
            if not after or (after.cell_type == "markdown" and after.source[0] == "#"):
                cell.metadata["jp-MarkdownHeadingCollapsed"] = True
