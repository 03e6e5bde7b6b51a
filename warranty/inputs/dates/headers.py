"""What a header says of its column's periods, as "Build Week" and "Baujahr" do."""

from warranty.inputs.header import header_key, header_words

_WORDS = {
    "year": ("year", "jahr", "annee", "anno", "ano", "yr", "yyyy", "fy"),
    "quarter": ("quarter", "quartal", "trimestre", "qtr"),
    "month": ("month", "monat", "mois", "mese", "mes", "mth", "mm", "mis", "mos"),
    "week": ("week", "woche", "semana", "semaine", "wk", "kw", "cw", "ww"),
    "day": ("day", "tag", "dia", "jour", "dd"),
}
# Shorter words count only when they stand alone.
_SHORTEST_WITHIN_A_WORD = 4


def period_in(header: str) -> str | None:
    """Return the finest kind of period that a header names."""
    return split_period(header)[0]


def split_period(header: str) -> tuple[str | None, str]:
    """Return the kind of period that a header names, and the key of the rest of it."""
    key, words = header_key(header), header_words(header)
    for kind, names in reversed(_WORDS.items()):
        for name in names:
            if name in words or f"{name}s" in words:
                return kind, "".join(word for word in words if word not in (name, f"{name}s"))
            if len(name) >= _SHORTEST_WITHIN_A_WORD and name in key:
                return kind, key.replace(name, "")
    return None, key
