"""What every table of `warranty.toml` has in common."""

import unicodedata
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


def name_key(name: str) -> str:
    """Names that differ only in case, spacing, letter width or a final full stop are one name."""
    return " ".join(unicodedata.normalize("NFKC", name).split()).casefold().removesuffix(".")
