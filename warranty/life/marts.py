"""The rows of each fit, and of its checks: empirical curves, goodness, linked failures."""

from collections import defaultdict
from itertools import combinations

import numpy as np

from warranty.evidence.field_check import MIN_SHARE_TOGETHER, MIN_TOGETHER, shared_ages
from warranty.life.draws import generator
from warranty.life.fit import Fit
from warranty.life.goodness import goodness_of_fit
from warranty.life.nonparametric import actuarial_table, survival_curve
from warranty.life.table import Floats, LifeTable
from warranty.study.rows import Repeated, Rows
from warranty.study.study import ComponentModel, Study
from warranty.words import distribution_name, listing

# Ready tables are searched for shared ages pair by pair, which grows as the square of their number.
_MAX_PAIRED = 200
# Both tests must reject at this level, and the fit misplace this share of the failures.
_POOR_FIT, _MISPLACED = 0.01, 0.03
_CURVE_STEPS = np.linspace(0, 1, 20)


def add_distribution_fits(
    name: str, table: LifeTable, ranked: list[Fit], chosen: Fit | None, is_used: bool, rows: Rows
) -> None:
    """Add the likelihood fits in their order, and the chosen fit if it is none of them."""
    fits = ranked if chosen is None or chosen in ranked else [*ranked, chosen]
    rows.add(
        "distribution_fits",
        component=name,
        distribution=[fit.distribution for fit in fits],
        estimator=["known-shape" if fit.is_shape_known else fit.estimator for fit in fits],
        shape=[fit.shape for fit in fits],
        scale=[fit.scale for fit in fits],
        location=[fit.location for fit in fits],
        log_likelihood=[fit.log_likelihood for fit in fits],
        aic=[fit.aic for fit in fits],
        aic_above_best=[fit.aic - ranked[0].aic for fit in fits],
        rank=[ranked.index(fit) + 1 if fit in ranked else None for fit in fits],
        is_used=[fit is chosen and is_used for fit in fits],
    )
    youngest = table.age_to.min()
    ages = youngest * max(table.oldest_age / youngest, 2) ** _CURVE_STEPS
    rows.add(
        "distribution_curves",
        component=name,
        distribution=Repeated([fit.distribution for fit in ranked], [len(ages)] * len(ranked)),
        age=np.tile(ages, len(ranked)),
        reliability=np.concatenate([fit.curve().reliability(ages) for fit in ranked]),
    )


def add_checks(study: Study) -> None:
    tables = ((each, each.component.table) for each in study.models.values())
    failing = [(each, table) for each, table in tables if table and table.failures]
    for each, table in failing:
        _add_survival_curve(study, each, table)
        _add_actuarial_table(study, each, table)
        _add_goodness(study, each, table)
    _add_linked(study)
    _note_unwatched_ages(study)


def _note_unwatched_ages(study: Study) -> None:
    """Warn of the ages that no unit was watched at, once for all the components that share them."""
    names_by_spans: dict[str, list[str]] = defaultdict(list)
    for each in study.models.values():
        if (table := each.component.table) and table.has_late_entry:
            spans = [f"{a:.4g} to {b:.4g}" for a, b in zip(*table.unwatched_spans(), strict=True)]
            if spans:
                names_by_spans[listing(spans, 3)].append(each.name)
    for ages, names in names_by_spans.items():
        message = (
            f"No unit of {listing(names, 3)} was watched at ages {ages}. The risk at those ages is"
            " the model's extrapolation, and every later reliability depends on it. The survival"
            " curve and the actuarial table leave it out, so they show fewer failing."
        )
        study.rows.notice("warning", "unwatched_ages", message)


def _add_survival_curve(study: Study, each: ComponentModel, table: LifeTable) -> None:
    curve = survival_curve(table, study.confidence)
    # The curve takes no risk at the ages that nobody watched, so nor must the model beside it.
    hazard = _hazard_in_table(each, curve.age)
    for start, end in zip(*table.unwatched_spans(), strict=True):
        unwatched = _hazard_in_table(each, np.clip(np.append(start, curve.age), start, end))
        hazard -= unwatched[1:] - unwatched[0]
    fitted = np.exp(-hazard)
    study.rows.add("survival_curves", component=each.name, fitted=fitted, **vars(curve))


def _hazard_in_table(each: ComponentModel, ages: Floats) -> Floats:
    """The table's units may be single parts, where the model is of all the copies."""
    share = each.component.copies_in_table / each.component.quantity
    return share * each.model.cumulative_hazard(ages)


def _add_actuarial_table(study: Study, each: ComponentModel, table: LifeTable) -> None:
    classes = actuarial_table(table)
    rise = np.diff(_hazard_in_table(each, np.append(0, classes.age_to)))
    fitted_hazard = rise / (classes.age_to - classes.age_from)
    study.rows.add(
        "actuarial_table", component=each.name, fitted_hazard=fitted_hazard, **vars(classes)
    )


def _add_goodness(study: Study, each: ComponentModel, table: LifeTable) -> None:
    rng = generator(study.product.name, each.name, "goodness")
    if each.fit is None or (found := goodness_of_fit(table, each.fit, rng)) is None:
        return
    values = dict(vars(found))
    classes = {key: values.pop(key) for key in ("age_to", "observed", "expected")}
    study.rows.add(
        "goodness_of_fit", component=each.name, distribution=each.fit.distribution, **values
    )
    study.rows.add(
        "goodness_classes", component=each.name, age_from=np.append(0, found.age_to[:-1]), **classes
    )
    misplaced = np.abs(found.observed - found.expected).sum() / 2 / table.failures
    is_poor = (
        max(found.chi_square_p_value, found.ks_p_value) <= _POOR_FIT and misplaced >= _MISPLACED
    )
    if is_poor and "one mode" not in each.alternatives:
        message = (
            f"Its {distribution_name(each.fit.distribution)} fit is poor: it misplaces"
            f" {misplaced:.0%} of the failures by age."
        )
        study.rows.notice("note" if each.has_effects else "warning", "poor_fit", message, each.name)


def _add_linked(study: Study) -> None:
    """Warn of components that fail together, which a series counts as separate failures."""
    tables = {each.name: table for each in study.in_system if (table := each.component.table)}
    ready = [name for name in tables if not study.models[name].component.from_claims]
    pairs = {
        (one, other): shared_ages(tables[one], tables[other])
        for one, other in combinations(ready[:_MAX_PAIRED], 2)
    }
    on_one_claim = study.product.field.together if study.product.field else {}
    for (one, other), count in on_one_claim.items():
        if {one, other} <= tables.keys():
            first, second = tables[one], tables[other]
            by_chance = first.failures * second.failures / first.units
            least = max(
                MIN_TOGETHER,
                MIN_SHARE_TOGETHER * min(first.failures, second.failures),
                2 * by_chance,
            )
            pairs[one, other] = count if count >= least else 0
    linked = {pair: count for pair, count in sorted(pairs.items()) if count}
    for (one, other), count in linked.items():
        study.rows.add("linked_failures", component=one, other_component=other, together=count)
    if linked:
        named = listing([f"{one} with {other} ({n:,} times)" for (one, other), n in linked.items()])
        message = (
            f"Some components fail together: {named}. The system counts each such event twice, so"
            " its reliability is understated."
        )
        study.rows.notice("warning", "linked_failures", message)
