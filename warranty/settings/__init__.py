"""`warranty.toml`: its keys, their checks, and the overrides for products and components."""

from warranty.settings.load import load_project
from warranty.settings.project import Project, Settings

__all__ = ["Project", "Settings", "load_project"]
