"""Everything in the settings that decides how one input's files are read."""

import hashlib
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import cache
from pathlib import Path

from warranty.errors import RefusedInput, located
from warranty.inputs.schema import INPUTS, Input
from warranty.settings import Settings
from warranty.settings.reading import Format
from warranty.warehouse.connection import sql_text


@dataclass(frozen=True)
class Recipe:
    input: Input
    # The headers that the user gave for a column. None at all means: do not read it.
    headers: dict[str, list[str]]
    constants: dict[str, str]
    # The values that a row must have under a header to be read.
    only: dict[str, list[str]]
    compare: list[str]
    format: Format
    # Columns that are read only on request, and that another setting asks for.
    opted_in: tuple[str, ...] = ()
    # The project's warranty in its unit, for a chart: the ages across it should reach that far.
    warranty: float | None = None
    unit: str = ""
    # The user's own columns to keep, each with the headers that it may have in this input.
    attributes: dict[str, list[str]] = field(default_factory=dict)

    @classmethod
    def of(cls, name: str, settings: Settings) -> "Recipe":
        spec = INPUTS[name]
        headers, constants, only = (
            getattr(table, name) or {}
            for table in (settings.columns, settings.constants, settings.only)
        )
        known = [column.name for column in spec.columns]
        kept = settings.analysis.attributes if spec.has_attributes else []
        for table, keys in (("columns", headers), ("constants", constants)):
            for key in keys:
                if key not in known and not (table == "columns" and key in kept):
                    (nearest,) = get_close_matches(key, known, n=1, cutoff=0)
                    cause = (
                        f'{table}.{name}.{key}: unknown key; the nearest known one is "{nearest}"'
                    )
                    raise RefusedInput(located(cause, "warranty.toml"))
        return cls(
            spec,
            {column: [text for text in listed(given) if text] for column, given in headers.items()},
            {column: str(value) for column, value in constants.items()},
            {header: listed(values) for header, values in only.items()},
            settings.analysis.compare if spec.grouped else [],
            settings.formats.of(name),
            opted_in=("currency",) if settings.costs.currency or settings.costs.rates else (),
            warranty=settings.analysis.warranty if name == "nevada" else None,
            unit=settings.analysis.unit if name == "nevada" else "",
            attributes={each: listed(headers.get(each, each)) for each in kept},
        )

    def with_sheet(self, sheet: str | None) -> "Recipe":
        return replace(self, format=self.format.model_copy(update={"sheet": sheet}))

    def fingerprint(self) -> str:
        """Change with the settings and with the readers' own code, so no stale parse is kept."""
        return hashlib.sha256(repr(self).encode() + _digest_of_readers()).hexdigest()


@cache
def _digest_of_readers() -> bytes:
    digest = hashlib.sha256(sql_text("staging/cells").encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.digest()


def listed(value: str | int | list[str]) -> list[str]:
    return value if isinstance(value, list) else [str(value)]
