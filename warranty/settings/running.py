"""Settings that say where a run works and what it writes. None changes a result."""

from typing import Annotated, Any, Literal

from pydantic import Field, field_validator

from warranty.settings.secret import Secret
from warranty.settings.section import Section


class Exports(Section):
    csv: bool = False
    excel: bool = False
    database: Secret | None = None
    # pydantic keeps the name `schema` for itself.
    database_schema: str | None = Field(default=None, alias="schema", min_length=1)


class Compute(Section):
    memory_gb: Annotated[float, Field(ge=0.25, le=100_000)] = 1.5
    workers: Annotated[int, Field(ge=1)] | None = None
    cluster: str | None = None


Occasion = Literal["failure", "alerts", "warnings", "always"]


class Notify(Section):
    urls: list[Secret] = Field(default_factory=list)
    on: tuple[Occasion, ...] = ("failure", "alerts", "warnings")

    @field_validator("urls", "on", mode="before")
    @classmethod
    def _one_is_a_list(cls, given: Any) -> Any:
        return [given] if isinstance(given, str) else given


class RunningSettings(Section):
    bi: Exports = Exports()
    compute: Compute = Compute()
    notify: Notify = Notify()
