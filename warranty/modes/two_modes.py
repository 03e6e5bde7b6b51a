"""The former home of `UNGUARDED`, until its last user imports it from `rollups`."""

from warranty.modes.rollups import UNGUARDED

__all__ = ["UNGUARDED"]
