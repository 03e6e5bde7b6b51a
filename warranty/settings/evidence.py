"""Settings for evidence other than claims: experts, FMEA and laboratory tests."""

from warranty.settings.section import Section


class ComponentEvidence(Section):
    """Keys of `[components.NAME]`."""


class EvidenceSettings(Section):
    pass
