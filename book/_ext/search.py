"""Let the search find a name typed without its accents, and tidy its excerpts."""

import unicodedata

from sphinx.application import Sphinx
from sphinx.search.en import SearchEnglish


def without_accents(word: str) -> str:
    letters = unicodedata.normalize("NFD", word)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


class EitherSpelling(SearchEnglish):
    def split(self, input: str) -> list[str]:
        words = super().split(input)
        return words + [without_accents(word) for word in words if not word.isascii()]


def add_script(app: Sphinx, page: str, *_: object) -> None:
    if page == "search":
        app.add_js_file("excerpts.js", loading_method="defer")


def setup(app: Sphinx) -> None:
    app.add_search_language(EitherSpelling)
    app.connect("html-page-context", add_script)
