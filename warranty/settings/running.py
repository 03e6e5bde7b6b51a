"""Settings that say where a run works and what it writes. None changes a result."""

from typing import Annotated

from pydantic import Field

from warranty.settings.secret import Secret
from warranty.settings.section import Section


class Exports(Section):
    csv: bool = False
    excel: bool = False
    database: Secret | None = None
    # pydantic keeps the name `schema` for itself.
    database_schema: str | None = Field(default=None, alias="schema", min_length=1)


class Compute(Section):
    memory_gb: Annotated[float, Field(ge=0.25)] = 1.5
    workers: Annotated[int, Field(ge=1)] | None = None
    cluster: str | None = None


class RunningSettings(Section):
    bi: Exports = Exports()
    compute: Compute = Compute()
