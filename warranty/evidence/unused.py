"""Say which evidence, and which of its settings, a run accepts but has no use for."""

from collections.abc import Iterator

from warranty.evidence.priors import PriorModel
from warranty.notices import Notice, unused_setting
from warranty.study.product import Component, Product
from warranty.words import listing

# Keys of [components.NAME] that say how to fit a life table, and those that a test obeys too.
_FITTING_KEYS = ("distribution", "shape", "fixed_shape", "split_at", "class_width", "early_mode")
_FITTING_KEYS_OF_TESTS = ("distribution", "shape")


def unused_settings(
    product: Product,
    component: Component,
    outside: list[PriorModel],
    serving: PriorModel | None,
    is_from_field: bool,
) -> Iterator[Notice]:
    """`is_from_field` says whether the component's own failures give its model."""
    own = component.settings
    is_tested = any(prior.basis == "test" for prior in outside)
    unused: dict[str, list[str]] = {}  # Keys, by the reason.
    if not is_tested:
        unused["it has no rows in tests"] = ["acceleration", "use_stress", "temperature_unit"]
    elif own.acceleration != "arrhenius":
        unused["its test is no Arrhenius one"] = ["temperature_unit"]
    if not product.rows_of("stress_strength", component.name):
        unused["it has no rows in stress_strength"] = ["limit_state", "correlations"]
    # An allocation reads duty too, for a part's running time.
    if not outside and own.duty != 1 and product.settings.allocation is None:
        reason = "only supplied, test and FMEA models run on a part's own clock, and it has none"
        unused[reason] = ["duty"]
    if not is_from_field:
        obeyed = _FITTING_KEYS_OF_TESTS if is_tested else ()
        reason = "its model is not fitted to claims or a life table"
        unused[reason] = [key for key in _FITTING_KEYS if key not in obeyed]
    if not component.from_claims:
        reason = "it has no claims to tell one build period from another"
        unused[reason] = ["changes", "target", "known_alerts"]
    elif product.settings.forecast.is_pooled:
        unused['model = "pooled" takes all build periods to be alike'] = ["changes"]

    for reason, keys in unused.items():
        if given := [key for key in keys if key in own.model_fields_set]:
            yield unused_setting(given, reason, component.name)
    if serving and (spare := outside[outside.index(serving) + 1 :]):
        sources = listing([prior.source for prior in spare])
        message = (
            f"Its {serving.source} serves, so the curve of its {sources} is only for comparison."
        )
        yield Notice("note", "evidence_unused", message, component=component.name)
