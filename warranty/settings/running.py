"""Settings that say where a run works and what it writes. None changes a result."""

from warranty.settings.section import Section


class RunningSettings(Section):
    pass
