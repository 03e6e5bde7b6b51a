"""Settings that say where the inputs are and how to read them."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, Generic, Literal, Self, TypeVar, get_args
from zoneinfo import available_timezones

from pydantic import AfterValidator, Field, field_validator, model_validator

from warranty.settings.secret import Secret
from warranty.settings.section import Section, Share

Value = TypeVar("Value")
Texts = str | list[str]

BACKSLASHES = (
    "Between double quotes a backslash starts an escape. Write a Windows path in single quotes,"
    r" as 'C:\data\claims.csv', or with forward slashes"
)


class ByInput(Section, Generic[Value]):
    """A table with a key for each input."""

    production: Value | None = None
    removals: Value | None = None
    claims: Value | None = None
    components: Value | None = None
    nevada: Value | None = None
    life: Value | None = None
    models: Value | None = None
    blocks: Value | None = None
    links: Value | None = None
    experts: Value | None = None
    fmea: Value | None = None
    tests: Value | None = None
    stress_strength: Value | None = None
    runs: Value | None = None


def _checked_pattern(pattern: str) -> str:
    codes = set(re.findall("%(.?)", pattern))
    if not codes <= set("YymbBdjVqHMS") or not codes & set("Yy"):
        raise ValueError(
            f'"{pattern}" is no pattern of a date, as "%y/%m/%d" is. It needs a year (%Y or %y),'
            " and may have a month (%m or %b), day (%d), day of the year (%j), week (%V) or"
            " quarter (%q)"
        )
    return pattern


DateName = Literal["produced", "sold", "failed", "reported", "removed"]
DateKind = Literal["days", "weeks", "months", "quarters", "years", "numbers"]
DatePattern = Annotated[str, AfterValidator(_checked_pattern)]


class Format(Section):
    day_first: bool | None = None
    decimal: Literal[".", ","] | None = None
    # These two are for all date columns, or are tables with a key for each.
    dates: DateKind | dict[DateName, DateKind] | None = None
    date_pattern: DatePattern | dict[DateName, DatePattern] | None = None
    swapped_dates: bool | None = None
    timezone: str | None = None
    sheet: Texts | None = None
    encoding: str | None = None
    fill_down: list[str] | None = None
    across: Literal["periods", "ages"] | None = None
    cumulative: bool | None = None
    blank_count: Literal[0, 1] | None = None
    leading_zeros: Literal["ignore", "keep"] | None = None
    lines: Literal["sum", "replace"] | None = None

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, encoding: str | None) -> str | None:
        try:
            "a".encode(encoding or "ascii")
        except LookupError:
            raise ValueError(f'"{encoding}" is no encoding, as "cp1251" or "gbk" are') from None
        return encoding

    @field_validator("timezone")
    @classmethod
    def _is_a_zone(cls, zone: str | None) -> str | None:
        if zone is not None and zone not in available_timezones():
            raise ValueError(f'"{zone}" is no time zone, as "Europe/Berlin" or "UTC" are')
        return zone

    def dates_of(self, column: str) -> str | None:
        return _of_column(self.dates, column)

    def pattern_of(self, column: str) -> str | None:
        return _of_column(self.date_pattern, column)


def _of_column(setting: str | Mapping[Any, str] | None, column: str) -> str | None:
    return setting.get(column) if isinstance(setting, Mapping) else setting


class Formats(ByInput[Format], Format):
    def of(self, name: str) -> Format:
        """Return an input's format: its own keys over the project's."""
        own = (getattr(self, name) or Format()).model_dump(exclude_none=True)
        common = {key: getattr(self, key) for key in Format.model_fields}
        if name == "production":
            # Beside running totals of claims, units are nearly always those of each period.
            common["cumulative"] = None
        for key, by_column in own.items():
            if isinstance(by_column, dict):  # The columns that it leaves out keep the project's.
                inherited = {
                    column: _of_column(common[key], column) for column in get_args(DateName)
                }
                own[key] = {
                    column: value for column, value in inherited.items() if value
                } | by_column
        return Format(**common | own)


class Quality(Section):
    max_bad_claims: Share = 0.05
    max_bad_production: Share = 0.0
    max_shrink: Share | None = None
    stale_after: int | None = Field(default=None, ge=1)  # In days.
    max_components: Annotated[int, Field(ge=1)] | None = None


class Query(Section):
    """An input that is a query: to a database at `url`, or to DuckDB in the file `sql`."""

    url: Secret | None = None
    query: Annotated[str, Field(min_length=1)] | None = None
    sql: Annotated[str, Field(min_length=1)] | None = None

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        given = {key for key, value in self if value is not None}
        if given not in ({"url", "query"}, {"sql"}):
            raise ValueError("needs either url and query, for a database, or sql alone")
        return self


# Named, so that they can be pickled for a worker.
class Paths(ByInput[Texts | Query]):
    @field_validator("*", mode="before")
    @classmethod
    def _paths_or_query(cls, value: Any) -> Any:
        """Choose between the two here, so that a fault is reported for the one that was meant."""
        if isinstance(value, dict):
            return Query.model_validate(value)
        if value is None or isinstance(value, Query):
            return value
        paths = value if isinstance(value, list) else [value]
        if not all(isinstance(path, str) for path in paths):
            raise ValueError("must be a path in quotes, a list of paths, or a table of a query")
        if any(re.search(r"[\b\t\n\f\r]", path) for path in paths):
            raise ValueError(f"holds a control character. {BACKSLASHES}")
        if any("://" in path for path in paths):
            raise ValueError("is an address, not a path. A database takes a table of url and query")
        return value


class Columns(ByInput[dict[str, Texts]]): ...


class Constants(ByInput[dict[str, str | int | float]]): ...


class Filters(ByInput[dict[str, Texts | int]]): ...


class ReadingSettings(Section):
    inputs: Paths = Paths()
    columns: Columns = Columns()
    constants: Constants = Constants()
    only: Filters = Filters()
    aliases: dict[str, str] = Field(default_factory=dict)
    formats: Formats = Formats()
    quality: Quality = Quality()
