"""Claims per 1,000 units, by build month and months in service."""

import numpy as np

from warranty.clock import months_in
from warranty.cohorts.lines import CohortLines
from warranty.life.table import Floats
from warranty.study.study import Study


def add_cohorts(study: Study) -> None:
    field = study.product.field
    components = [each for each in study.product.components if each.from_claims]
    if field is None or not components:
        return
    clock, kind = field.clock, field.clock.service_kind
    limit = max((each.limit for each in components if each.limit < np.inf), default=np.inf)
    lines = CohortLines(field.cells, clock, [each.cells for each in components], limit)
    if not len(lines.age):
        return
    first_days = np.array([clock.first_day(built, kind) for built in lines.builds.tolist()])
    study.rows.add(
        "meta.cohort_cells",
        is_numbered=clock.is_numbered,
        built=[first_days[lines.row]],
        months_in_service=[lines.age * max(months_in(kind), 1)],
        units=[lines.units],
    )
    own = np.array([lines.line(each.cells) for each in components])
    claims, rates = np.concatenate([own.sum(axis=0, keepdims=True), own]).swapaxes(0, 1)
    study.rows.add(
        "meta.cohort_lines",
        component=[None, *(each.name for each in components)],
        claims=list(_whole_numbers(claims)),
        claims_per_1000=list((1000 * rates).round(9)),
    )


def _whole_numbers(claims: Floats) -> Floats:
    """Round each row's shares of claims so that they still add up."""
    return np.diff(np.rint(claims.cumsum(axis=1)), prepend=0)
