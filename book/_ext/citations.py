"""Label each work in the bibliography as the text cites it: by author and year."""

from collections.abc import Iterable

from pybtex.database import Entry
from pybtex.plugin import register_plugin
from pybtex.richtext import Text
from pybtex.style.formatting.plain import Style
from sphinx.application import Sphinx


def label(entry: Entry) -> str:
    names = [
        str(Text.from_latex(" ".join(person.prelast_names + person.last_names)))
        for person in entry.persons.get("author") or entry.persons["editor"]
    ]
    authors = " and ".join(names) if len(names) < 3 else f"{names[0]} et al."
    return f"{authors} {entry.fields.get('year', '')}".strip()


class AuthorYear(Style):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.format_labels = self._labels

    def _labels(self, entries: Iterable[Entry]) -> list[str]:
        return [label(entry) for entry in entries]


def setup(app: Sphinx) -> None:
    register_plugin("pybtex.style.formatting", "author_year", AuthorYear)
