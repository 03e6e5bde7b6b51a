"""Claims per 1,000 units, by build month and months in service."""

import numpy as np

from warranty.clock import Clock, months_in
from warranty.cohorts.lines import Cohorts
from warranty.life.optimise import Index
from warranty.life.table import Floats
from warranty.study.product import Counts
from warranty.study.study import Study

_NO_FAILURES = dict.fromkeys(("built", "start", "age", "failures"), np.empty(0, dtype=int))


def add_cohorts(study: Study) -> None:
    product = study.product
    components = [each for each in product.components if each.from_claims]
    if product.field is None or not components:
        return
    clock, cells = product.field.clock, product.field.cell_units
    kind = clock.service_kind
    last = clock.period(clock.end_day, kind) - 1
    claimed = [_by_month(clock, each.cell_failures or _NO_FAILURES, last) for each in components]
    completed = last - _month_of(clock, cells["start"])
    if limits := [each.limit for each in components if each.limit < np.inf]:
        # Lines end with the warranty, or with the latest claim that a sales lag carries past it.
        end = int(np.ceil(max(limits) * (1 / clock.length(kind))))
        completed = np.minimum(completed, max(age.max(initial=end) for _, age, _ in claimed))
    cohorts = Cohorts(_month_of(clock, cells["built"]), completed, cells["units"])
    if not len(cohorts.age):
        return
    study.rows.add(
        "meta.cohort_cells",
        is_numbered=clock.is_numbered,
        built=[np.array([clock.first_day(n, kind) for n in cohorts.builds.tolist()])[cohorts.row]],
        months_in_service=[cohorts.age * max(months_in(kind), 1)],
        units=[cohorts.units],
    )
    lines = np.array([cohorts.claims(*each) for each in claimed])
    claims, rates = np.concatenate([lines.sum(axis=0, keepdims=True), lines]).swapaxes(0, 1)
    study.rows.add(
        "meta.cohort_lines",
        component=[None, *(each.name for each in components)],
        claims=list(claims),
        claims_per_1000=list((1000 * rates).round(9)),
    )


def _by_month(clock: Clock, cells: Counts, last: int) -> tuple[Index, Index, Floats]:
    """Return the build month, months in service and number of the failures in whole months."""
    start, failed = (_month_of(clock, at) for at in (cells["start"], cells["start"] + cells["age"]))
    keep = failed <= last
    return _month_of(clock, cells["built"])[keep], (failed - start)[keep], cells["failures"][keep]


def _month_of(clock: Clock, buckets: Index) -> Index:
    """Weeks gather into the month of their Thursday; coarser buckets stay as they are."""
    if clock.bucket != "week":
        return buckets
    return (7 * buckets).astype("datetime64[D]").astype("datetime64[M]").astype(int) + 1970 * 12
