"""A product's life tables, waits and usage as mart rows, with the doubts about its exposure."""

from dataclasses import replace

import numpy as np

from warranty.exposure.correction import uncorrected_table
from warranty.exposure.groups import Grouping
from warranty.exposure.late_records import late_start
from warranty.exposure.usage import UsageRate, usage_table
from warranty.life.fit import fit_all
from warranty.life.intervals import shape_intervals
from warranty.life.summary import b_life
from warranty.study.product import Field
from warranty.study.study import Study
from warranty.words import plural

_SOURCES = {
    "claims": "estimated from the claims",
    "production": "from production's sale dates",
    "given": "as given",
}
_MIN_USAGE_FAILURES = 5


def add_exposure(study: Study) -> None:
    _add_life_tables(study)
    if (field := study.product.field) is None:
        return
    exposure = study.exposure
    study.rows.add_notices([*exposure.waits.notices, *exposure.usage.notices])
    _add_waits(study)
    _add_corrections(study, field)
    _add_late_start(study, field)
    _add_group_doubts(study, field)
    if exposure.usage.rate:
        _add_usage_rate(study, exposure.usage.rate)
        _add_usage_lives(study, exposure.usage.rate)


def _add_life_tables(study: Study) -> None:
    for component in study.product.components:
        if table := component.table:
            study.rows.add(
                "life_table",
                component=component.name,
                age_from=table.age_from,
                age_to=table.age_to,
                count=table.count,
                entry=table.entry,
            )


def _add_waits(study: Study) -> None:
    unit = plural(study.product.settings.analysis.unit)
    for kind, (source, wait) in study.exposure.waits.used.items():
        shares = np.trim_zeros(wait.shares, "b")
        lengths = study.exposure.step * np.arange(len(shares))
        study.rows.add("waits", kind=kind, source=source, wait=lengths, share=shares)
        message = (
            f"The {kind.replace('_', ' ')} averages {lengths @ shares:.3g} {unit},"
            f" {_SOURCES[source]}."
        )
        if wait.tail_family:
            message += (
                f" About {wait.hidden:.0%} of it is too long to have been seen yet, and follows a"
                f" fitted {wait.tail_family} tail. If you know better, give it under [{kind}]."
            )
        study.rows.notice("warning" if wait.hidden > 0.1 else "note", kind, message)


def _add_corrections(study: Study, field: Field) -> None:
    """Show what allowing for the waits and the usage limit has changed."""
    corrected = [
        (each, each.table)
        for each in study.product.components
        if each.from_claims and each.survivors is None and each.table and each.table.failures
    ]
    before = fit_all([uncorrected_table(each, field.cells) for each, _ in corrected])
    after = fit_all([table for _, table in corrected])
    for (component, table), raw, fixed in zip(corrected, before, after, strict=True):
        if raw and fixed:
            age = component.limit if np.isfinite(component.limit) else table.oldest_age
            study.rows.add(
                "exposure_corrections",
                component=component.name,
                age=age,
                uncorrected_shape=raw.shape,
                shape=fixed.shape,
                uncorrected_failing=1 - raw.curve().reliability(age)[0],
                failing=1 - fixed.curve().reliability(age)[0],
            )


def _add_late_start(study: Study, field: Field) -> None:
    at_risk, clock = study.exposure.at_risk(), field.clock
    claims = np.zeros(at_risk.units.shape)
    for each in study.product.components:
        claims += at_risk.sum_of(each.cells, each.cells.failures)
    if found := late_start(at_risk, claims):
        period, missing = found
        first = clock.as_setting(clock.first_day(period, clock.period_kind))
        message = (
            f"The first claims are from {first}, yet at the later rates about {missing:,.0f} should"
            " have come before. If the export leaves them out, every rate is too low: set"
            f" claims_from = {first} under [analysis] or [products.NAME]."
        )
        study.rows.notice("warning", "late_first_claim", message)


def _add_group_doubts(study: Study, field: Field) -> None:
    compared = study.product.settings.analysis.compare
    if not compared:
        return
    groupings = [Grouping(field, number) for number in range(len(compared))]
    for each in study.product.components:
        if ungrouped := round(max(grouping.ungrouped(each.cells) for grouping in groupings)):
            message = (
                f"{ungrouped:,} failures belong to no known group of a compared column, so its"
                " groups look too good. Give claims a serial number, or that column too."
            )
            study.rows.notice("warning", "ungrouped_claims", message, each.name)
    if len(study.exposure.unknown_lag) > 1:
        message = (
            "Compared groups share one sales lag here. A group that sells faster looks worse than"
            " it is; only sale dates in production can rule that out."
        )
        study.rows.notice("warning", "pooled_lag", message)


def _add_usage_rate(study: Study, rate: UsageRate) -> None:
    usage, end = study.exposure.usage, study.product.limit
    has_both_limits = usage.limit is not None and end < np.inf
    study.rows.add(
        "usage_rates",
        usage_unit=study.product.settings.usage.unit,
        source=usage.source,
        median_rate=rate.median,
        sigma=rate.sigma,
        usage_limit=usage.limit,
        covered_to_end=rate.covered(np.array([end]), usage.limit or 0)[0]
        if has_both_limits
        else None,
    )


def _add_usage_lives(study: Study, rate: UsageRate) -> None:
    exposure, limit = study.exposure, study.exposure.usage.limit or np.inf
    # Unsold units stand in the table too, with no usage yet.
    watch = replace(exposure.watch, ends=exposure.watch.ends + exposure.unsold)
    tables = {}
    for each in study.product.components:
        if (seen := each.usage_failures) and each.table:
            # Failures without a reading take their share of the units out with them.
            own = watch.under(each.own_limit).times(seen["failures"].sum() / each.table.failures)
            tables[each.name] = table = usage_table(
                seen["class"], seen["failures"], own, rate, limit
            )
            study.rows.add(
                "usage_life_table",
                component=each.name,
                age_from=table.age_from,
                age_to=table.age_to,
                count=table.count,
                entry=table.entry,
            )
    fits = {
        name: fit
        for name, fit in zip(tables, fit_all(list(tables.values())), strict=True)
        if fit and round(tables[name].failures, 6) >= _MIN_USAGE_FAILURES
    }
    intervals = shape_intervals([tables[n] for n in fits], list(fits.values()), study.confidence)
    for (name, fit), (lower, upper) in zip(fits.items(), intervals, strict=True):
        study.rows.add(
            "usage_fits",
            component=name,
            failures=tables[name].failures,
            shape=fit.shape,
            scale=fit.scale,
            shape_lower=lower,
            shape_upper=upper,
            b10=b_life(fit.curve(), 10)[0],
            reliability_at_limit=fit.curve().reliability(limit)[0] if limit < np.inf else None,
        )
