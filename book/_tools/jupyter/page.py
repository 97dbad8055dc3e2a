"""A built web page, reduced to what a notebook can show."""

import re
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote

from bs4 import BeautifulSoup, Tag
from bs4.filter import SoupStrainer

HEADING = re.compile(r"^h[1-6]$")
LEFT_OUT = ".headerlink, .web-only, .explorer, .toctree-wrapper, script, style"
CONTAINERS = "article, section, .tex2jax_ignore, .exercise, .solution, dl.glossary"


class Page:
    def __init__(self, path: Path) -> None:
        self.path = path
        html = path.read_text(encoding="utf-8")
        self.soup = BeautifulSoup(
            html, "html.parser", parse_only=SoupStrainer("article")
        )
        for tag in self.soup.select(LEFT_OUT):
            tag.extract()
        for tag in self.soup.select(".math"):
            _restore_tex(tag)
        # Markdown cannot tell where one emphasis ends if the next follows at once.
        for tag in self.soup.find_all(["em", "strong"]):
            before = tag.previous_sibling
            if isinstance(before, Tag) and before.name == tag.name:
                before.extend(tag.extract().contents)
        # Jupyter can link only to a heading, and fold only what is under one.
        for title in self.soup.select(".exercise > .admonition-title, .glossary > dt"):
            title.name = "h3"
        for title in self.soup.select(".solution > .admonition-title"):
            title.name = "h4"
            title.string = words(title).partition(" (")[0]
        # JupyterLab does not decode an address, so keep headings to ASCII if we can.
        for heading in self.soup.find_all(HEADING):
            for text in list(heading.strings):
                text.replace_with(text.replace("’", "'").replace("–", "-"))
        self._targets = {tag["id"]: tag for tag in self.soup.find_all(id=True)}

    def blocks(self) -> Iterator[Tag]:
        """Yield the headings, paragraphs, boxes and code cells, in reading order."""
        return _flatten(self.soup)

    def heading_at(self, target: str) -> Tag | None:
        """Return the heading that the target of a link opens with, if it does."""
        text = self._targets[target].find_next(string=re.compile(r"\S"))
        return text.find_parent(HEADING) if text else None

    def fragment(self, target: str) -> str:
        """Return Jupyter's name for the heading that the target is, or stands under."""
        heading = self.heading_at(target) or self._targets[target].find_previous(
            HEADING
        )
        assert heading, f"{self.path.name} has no title"
        return "#" + quote(words(heading).replace(" ", "-"), safe="!$&'()+,/:;?")


def words(tag: Tag) -> str:
    return " ".join(tag.get_text().split())


def _restore_tex(math: Tag) -> None:
    """A formula goes on one line, or a box would put its ``>`` signs inside it."""
    number = math.select_one(".eqno")
    label = rf" \tag{{{words(number.extract()).strip('()')}}}" if number else ""
    tex = words(math)[2:-2].strip()
    inline = math.name == "span"
    math.string = f"${tex}$" if inline else f"$${tex}{label}$$"
    if not inline:
        math.wrap(Tag(name="p"))
    math.name = "tex"


def _flatten(parent: Tag) -> Iterator[Tag]:
    for child in parent.find_all(recursive=False):
        if child.css.match(CONTAINERS):
            yield from _flatten(child)
        else:
            yield child
