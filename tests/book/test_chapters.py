"""The rules that CONTRIBUTING.md sets for chapters."""

import ast
import dis
import re
import sys

import nbformat
import pytest
import yaml
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

import tailcore as tc
from _tools import BOOK
from _tools.jupyter.notebook import tags

TOC = yaml.safe_load((BOOK.parent / "_toc.yml").read_text())
CHAPTERS = [
    entry["file"].removeprefix("book/")
    for part in TOC["parts"]
    if part.get("numbered")
    for entry in part["chapters"]
]
NOTEBOOKS = sorted(path.stem for path in BOOK.glob("*.ipynb"))
UNSEEN = {"remove-cell", "remove-input"}  # their code is in no reader's notebook


def read(name):
    return nbformat.read(BOOK / f"{name}.ipynb", as_version=4)


def source(notebook, kind):
    return "\n".join(cell.source for cell in notebook.cells if cell.cell_type == kind)


def figure_of(cell):
    return cell.metadata.get("mystnb", {}).get("figure", {})


def test_every_notebook_is_in_the_book():
    listed = [
        TOC["root"],
        *(e["file"] for part in TOC["parts"] for e in part["chapters"]),
    ]
    assert {f"book/{name}" for name in NOTEBOOKS} <= set(listed)


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_opens_with_its_aims_and_ends_with_solved_exercises(name):
    notebook = read(name)
    text = source(notebook, "markdown")
    assert "What you will learn" in text.split("\n## ")[0]
    last = text.split("\n## ")[-1]
    exercises = re.findall(r"\{exercise(?:-start)?\}.*\n:label: (\S+)", last)
    assert len(exercises) >= 3
    assert re.findall(r"\{solution-start\} (\S+)\n:class: dropdown", last) == exercises
    everything = "\n".join(
        f"<{cell.cell_type}>{cell.source}" for cell in notebook.cells
    )
    for solution in re.findall(r"solution-start(.*?)solution-end", everything, re.S):
        assert "<code>" in solution


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_needs_only_tailcore(name):
    allowed = {
        "tailcore",
        "numpy",
        "scipy",
        "pandas",
        "matplotlib",
        "joblib",
        "IPython",
    }
    code = [
        c for c in read(name).cells if c.cell_type == "code" and not tags(c) & UNSEEN
    ]
    for node in ast.walk(ast.parse("\n".join(cell.source for cell in code))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            for module in [getattr(node, "module", None) or a.name for a in node.names]:
                assert module.split(".")[0] in allowed | sys.stdlib_module_names
                assert "._" not in module


def uses(code):
    """Yield each global name as the code sets it (True) or reads it (False)."""
    inner = []
    for step in dis.get_instructions(code):
        if step.opname in ("STORE_NAME", "LOAD_NAME", "LOAD_GLOBAL"):
            yield step.argval, step.opname == "STORE_NAME"
        elif isinstance(step.argval, type(code)):
            inner.append(step.argval)
    for body in inner:
        yield from uses(body)


def borrowed_names(notebook):
    """Names whose value a cell takes from one that the reader's notebook may lack."""
    origin, borrowed, solution = {}, [], None
    for number, cell in enumerate(notebook.cells):
        if cell.cell_type != "code":
            if marks := re.findall(r"\{solution-(start|end)\}", cell.source):
                solution = "solution" if marks[-1] == "start" else None
            continue
        here = "unseen" if tags(cell) & UNSEEN else solution
        for name, is_set in uses(compile(cell.source, f"cell {number}", "exec")):
            if is_set:
                origin[name] = here
            elif here != "unseen" and origin.get(name) not in (None, here):
                borrowed.append(f"{name} in cell {number}")
    return borrowed


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_no_cell_depends_on_a_hidden_check_or_a_solution(name):
    assert borrowed_names(read(name)) == []


def test_a_borrowed_name_is_noticed():
    cells = [
        new_code_cell("k = n = 1"),
        new_code_cell("k = j = n + 1", metadata={"tags": ["remove-cell"]}),
        new_markdown_cell("```{solution-start} ex\n```"),
        new_code_cell("j = 3; answer = j + n"),
        new_markdown_cell("```{solution-end}\n```"),
        new_code_cell("print(answer, n, lambda: k)"),
    ]
    found = borrowed_names(new_notebook(cells=cells))
    assert found == ["answer in cell 5", "k in cell 5"]


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_outputs_are_stored_and_figures_described(name):
    for cell in read(name).cells:
        if cell.cell_type != "code":
            continue
        assert cell.execution_count, "run `make refresh`"
        for output in cell.outputs:
            assert output.get("name") != "stderr"
            if output.get("data", {}).get("text/plain", "").startswith("<Figure"):
                assert ("image/png" in output.data) == (name == "portugal")
                assert figure_of(cell).get("name")
                assert figure_of(cell).get("caption")
                assert cell.metadata["mystnb"]["image"]["alt"]


def unbacked_numbers(notebook):
    """Decimals, large numbers and percentages in the prose that no cell vouches for."""
    evidence = [source(notebook, "code")]
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            evidence.append(output.get("text") or output.data["text/plain"])
    known = set()
    for text in evidence:
        joined = re.sub(r"(?<=\d)[,_](?=\d{3}(?!\d))", "", text)
        known |= set(map(float, re.findall(r"\d+(?:\.\d+)?(?:e[-+]?\d+)?", joined)))
    prose = source(notebook, "markdown")
    prose += "\n".join(figure_of(cell).get("caption", "") for cell in notebook.cells)
    prose = prose.replace("{,}", ",").replace("\\%", "%")
    prose = re.sub(r"(?<!`)`[^`\n]+`(?!`)", "", prose)  # code spans and links
    loose = []
    for digits, percent in re.findall(r"(\d+(?:,\d{3})*(?:\.\d+)?)(%?)", prose):
        value = float(digits.replace(",", ""))
        forms = {value, round(value / 100, 12)} if percent else {value}
        if (percent or not digits.isdigit()) and not forms & known:
            loose.append(digits + percent)
    return loose


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_numbers_in_the_prose_come_from_cells(name):
    assert unbacked_numbers(read(name)) == []


def test_a_drifted_number_is_noticed():
    prose = new_markdown_cell("It is 0.47, or 422,000, or 0.48, in 5% or 6% of runs.")
    code = new_code_cell('assert text == "0.47 422,000" and rate == 0.05')
    assert unbacked_numbers(new_notebook(cells=[prose, code])) == ["0.48", "6%"]


def test_the_map_has_no_empty_row_and_names_real_code():
    text = (BOOK / "paper-map.md").read_text(encoding="utf-8")
    rows = [line.strip("|").split("|") for line in text.splitlines() if line[:1] == "|"]
    assert all(cell.strip() for row in rows for cell in row)
    parts = " ".join(row[0] for row in rows)
    for kind, count in {
        "Section": 7,
        "Figure": 7,
        "Theorem": 3,
        "Proposition": 2,
    }.items():
        assert all(f"{kind} {i + 1}" in parts for i in range(count))
    for name in re.findall(r"`([\w.]+)`", " ".join(row[2] for row in rows)):
        owner = tc if hasattr(tc, name.split(".")[0]) else tc.Fit
        for part in name.split("."):
            owner = getattr(owner, part)


def test_the_readme_example_prints_what_it_says(root, capsys):
    text = (root / "README.md").read_text(encoding="utf-8")
    code = re.search(r"```python\n(.*?)```", text, re.S)[1]
    exec(code, {})
    assert capsys.readouterr().out == re.search(r"```text\n(.*?)```", text, re.S)[1]
