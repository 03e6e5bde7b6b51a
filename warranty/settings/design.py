"""Settings for system questions: repair, allocation and the cost of improvement."""

from warranty.settings.section import Section


class ComponentDesign(Section):
    """Keys of `[components.NAME]`."""


class DesignSettings(Section):
    pass
