"""Doubt names that were read as Windows-1252, but are spelt as no Western language spells."""

import re

from warranty.inputs.doubts import Doubt
from warranty.inputs.header import Layout
from warranty.inputs.recipe import Recipe
from warranty.warehouse.connection import Connection

# The letters beyond ASCII that each language has, in lower case.
_FRENCH, _GERMAN, _SPANISH = "àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúüºª"
_PORTUGUESE, _ITALIAN, _NORDIC = "àáâãçéêíóôõúüºª", "àèéìòóùº", "åäæöøéü"
_WESTERN = (_FRENCH, _GERMAN, _SPANISH, _PORTUGUESE, _ITALIAN, _NORDIC)
_POLISH, _CZECH_AND_SLOVAK = "ąćęłńóśźż", "áäčďéěíĺľňóôŕřšťúůýž"
_HUNGARIAN, _ROMANIAN, _CROATIAN = "áéíóöőúüű", "ăâîşţ", "čćđšž"
_CENTRAL = (_POLISH, _CZECH_AND_SLOVAK, _HUNGARIAN, _ROMANIAN, _CROATIAN)
_OTHER_CODE_PAGES = {
    "cp1250": _CENTRAL,
    "cp1254": ("âçğıİöşü",),
    "iso8859-2": _CENTRAL,
    "cp1257": ("āčēģīķļņšūž", "ąčęėįšųūž"),
    "cp850": _WESTERN,
    "mac-roman": _WESTERN,
    "cp852": _CENTRAL,
}
# Letters and whatever else is not ASCII, but for signs that Western text sets against a word.
_WORD = re.compile(r"(?:[A-Za-z]|[^\x00-\x7f\xa0°®©™«»“”´\u2018\u2019\u2013\u2014…€µØ\xd7±·])+")  # noqa: RUF001
_UNITS = re.compile(r"[a-z]{1,2}[²³]|[¼½¾²³]")
# In French and Italian, è never comes before a vowel; a Czech č often does.
_NEVER_WESTERN = re.compile("è[aeiouáí]")
_MOST_NAMES = 2000


def doubt_code_page(connection: Connection, layout: Layout, recipe: Recipe) -> None:
    """Only the columns that are read matter: a garbled address changes no result."""
    if not layout.is_code_page_guessed:
        return
    for index in sorted(layout.label_positions(recipe)):
        names = connection.execute(f"""
            select distinct c{index} from wanted_cells where strlen(c{index}) > length(c{index})
            order by all limit {_MOST_NAMES}""")
        texts = [name for (name,) in names.fetchall()]
        if (odd := next((text for text in texts if not _is_western(text)), None)) is None:
            continue
        likely = _likely_pages(texts, odd)
        remedy = 'Under [formats], set encoding to the right one, such as "cp1250", or to "cp1252".'
        if likely:
            choices = [f'"{page}" if it should be "{name}"' for name, page in likely.items()]
            remedy = f'Under [formats], set encoding = {", ".join(choices)}, or else "cp1252".'
        lines = [f'formats.{recipe.input.name}.encoding = "{page}"' for page in likely.values()]
        doubt = Doubt(
            "encoding",
            f'"{odd}" was read as Windows-1252, but looks like text in another code page',
            remedy,
            column=layout.headers[index],
            setting=lines[0] if len(lines) == 1 else None,
        )
        layout.doubts.append(doubt)
        return


def _is_western(text: str) -> bool:
    return not _NEVER_WESTERN.search(text.lower()) and all(
        _is_in(word, _WESTERN) or _UNITS.fullmatch(word) for word in _WORD.findall(text)
    )


def _likely_pages(texts: list[str], example: str) -> dict[str, str]:
    """Return each spelling of the example that some code page makes likely, with that page."""
    likely: dict[str, str] = {}
    for page in _OTHER_CODE_PAGES:
        if _fits(texts, page):
            likely.setdefault(_recoded(example, page), page)
    return likely


def _fits(texts: list[str], code_page: str) -> bool:
    words = [word for text in texts for word in _WORD.findall(_recoded(text, code_page))]
    return all(_is_in(word, _OTHER_CODE_PAGES[code_page]) for word in words)


def _is_in(word: str, alphabets: tuple[str, ...]) -> bool:
    letters = [letter for letter in word if not letter.isascii()]
    return any(all(c in each or c.lower() in each for c in letters) for each in alphabets)


def _recoded(text: str, code_page: str) -> str:
    # The five bytes that Windows-1252 lacks were read as the control codes of the same numbers.
    written = b"".join(c.encode("cp1252", "ignore") or c.encode("latin-1", "replace") for c in text)
    return written.decode(code_page, "replace")
