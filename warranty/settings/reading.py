"""Settings that say where the inputs are and how to read them."""

from warranty.settings.section import Section, Share


class Inputs(Section):
    production: str | None = None
    claims: str | None = None
    components: str | None = None
    nevada: str | None = None
    life: str | None = None
    models: str | None = None
    blocks: str | None = None
    links: str | None = None
    experts: str | None = None
    fmea: str | None = None
    tests: str | None = None
    stress_strength: str | None = None


class Formats(Section):
    day_first: bool | None = None
    decimal: str | None = None


class Quality(Section):
    max_bad_claims: Share = 0.05
    max_bad_production: Share = 0.0


class ReadingSettings(Section):
    inputs: Inputs = Inputs()
    columns: dict[str, dict[str, str]] = {}  # noqa: RUF012
    formats: Formats = Formats()
    quality: Quality = Quality()
