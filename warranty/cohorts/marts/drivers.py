"""Each value of the units' attributes against the others, within one false-alarm budget."""

from collections.abc import Iterator

import numpy as np

from warranty.cohorts.drivers.peers import Peers
from warranty.cohorts.drivers.search import Search, Tested, Value
from warranty.study.attributes import MAX_VALUES, Attributed, AttributedFailures
from warranty.study.product import Component
from warranty.study.study import Study

# However few the tests, a supplier is not named on a larger p-value.
_HIGHEST_LEVEL = 0.005
# A run warns where more than this share of the failures cannot be compared.
_MOST_LEFT_OUT = 0.1


def count_driver_tests(attributed: Attributed) -> int:
    """Return the pairs of component and attribute that are tested, the whole product's too."""
    failing = len(np.unique(attributed.failures.component))
    return (failing + (failing > 1)) * len(attributed.of_units)


def add_drivers(study: Study) -> None:
    if (attributed := study.product.attributed) is None or not len(attributed.failures.failures):
        return
    _report_untested(study, attributed)
    if not attributed.of_units:
        return
    settings = study.product.settings.alerts
    # Each attribute has the same share, so that a thousand dealers do not hide five suppliers.
    budget = settings.false_alarms / attributed.project_tests
    levels = {
        each: min(budget / len(attributed.attributes[each].values), _HIGHEST_LEVEL)
        for each in attributed.of_units
    }
    peers, compared = PeersByCover(attributed), dict.fromkeys(levels, 0.0)
    failing = list(failing_components(study, attributed))
    for component, failures in failing:
        found = Search(peers.of(component), failures, levels).tested(settings.min_ratio)
        _add_rows(study, attributed, component.name, peers.of(component), found)
        compared = {each: compared[each] + found[each].compared for each in levels}
    if len(failing) > 1:
        # A part under its own warranty can fail on units whose cover has ended for the others.
        shared = [n for n, each in enumerate(study.product.components) if each.own_limit is None]
        failures = attributed.failures.where(np.isin(attributed.failures.component, shared))
        whole = Search(peers.of(None), failures, levels, attributed.failures_per_repair)
        _add_rows(study, attributed, None, peers.of(None), whole.tested(settings.min_ratio))
    _warn_of_left_out(study, attributed, compared)


class PeersByCover:
    """A product's peers, under the units' warranties or a component's own. Each is made once."""

    def __init__(self, attributed: Attributed) -> None:
        self._attributed = attributed
        self._made: dict[bool, Peers] = {}

    def of(self, component: Component | None) -> Peers:
        has_own_cover = component is not None and component.own_limit is not None
        if has_own_cover not in self._made:
            self._made[has_own_cover] = Peers(self._attributed, has_own_cover)
        return self._made[has_own_cover]


def failing_components(
    study: Study, attributed: Attributed
) -> Iterator[tuple[Component, AttributedFailures]]:
    for number in np.unique(attributed.failures.component).tolist():
        own = attributed.failures.where(attributed.failures.component == number)
        yield study.product.components[number], own


def value_text(attributed: Attributed, value: Value) -> str:
    attribute = attributed.attributes[value[0]]
    return f"{attribute.name} {attribute.values[value[1]]}"


def _add_rows(
    study: Study,
    attributed: Attributed,
    component: str | None,
    peers: Peers,
    found: dict[int, Tested],
) -> None:
    for number, tested in found.items():
        attribute, contrast = attributed.attributes[number], tested.contrast
        lower, upper = contrast.bounds(study.confidence)
        rivals: list[str | None] = [None] * len(attribute.values)
        for code, values in tested.rivals.items():
            if values and tested.is_significant[code]:
                rivals[code] = ", ".join(value_text(attributed, each) for each in values)
        study.rows.add(
            "drivers",
            component=component,
            attribute=attribute.name,
            value=np.array(attribute.values, dtype=object),
            units=peers.units_in_service(number),
            observed=contrast.observed,
            expected=contrast.expected,
            ratio=contrast.ratio,
            lower=lower,
            upper=upper,
            p_value=np.where(contrast.is_possible, contrast.p_values, np.nan),
            is_significant=tested.is_significant,
            rival=rivals if any(rivals) else None,
        )


def _report_untested(study: Study, attributed: Attributed) -> None:
    for number, each in enumerate(attributed.attributes):
        if len(each.values) > MAX_VALUES:
            message = (
                f'"{each.name}" has {len(each.values):,} values, and drivers are sought among at'
                f" most {MAX_VALUES:,}. It is still in claim_facts and production_facts."
            )
            study.rows.notice("warning", "too_many_values", message)
        elif each.is_of_units and number not in attributed.of_units:
            message = (
                f'No claim can be matched to a "{each.name}" of the units, so it is not tested as a'
                " driver. Give the claims that column, or serial numbers."
            )
            study.rows.notice("warning", "attribute_not_claimed", message)
        elif not each.is_of_units:
            message = (
                f'Only the claims have "{each.name}", so it is not tested as a driver: that takes'
                " the number of units with each value. Give production that column too."
            )
            study.rows.notice("note", "attribute_of_claims", message)


def _warn_of_left_out(study: Study, attributed: Attributed, compared: dict[int, float]) -> None:
    failures = attributed.failures.failures.sum()
    for number, counted in compared.items():
        if counted < (1 - _MOST_LEFT_OUT) * failures:
            name = attributed.attributes[number].name
            message = (
                f'The drivers of "{name}" leave out {1 - counted / failures:.0%} of the failures:'
                " they lack that value or a date, or no unit of their periods has it. If they are"
                " mostly of one value, the others look worse than they are."
            )
            study.rows.notice("warning", "attribute_gaps", message)
