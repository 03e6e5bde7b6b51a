"""Do groups of units differ in life? Weighted rank tests."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from warranty.life.table import LifeTable


@dataclass(frozen=True)
class RankTest:
    test: str  # log-rank, or gehan-wilcoxon, which weighs early ages more.
    chi_square: float
    degrees_of_freedom: int
    p_value: float


def compare_groups(groups: Sequence[LifeTable]) -> list[RankTest]:
    """Test whether the groups share one life distribution. An interval ranks at its midpoint."""
    groups = [group for group in groups if group.oldest_age > 0]
    if len(groups) < 2 or not any(group.failures for group in groups):
        return []
    # Importing lifelines takes longer than a small project's whole run.
    from lifelines.utils import group_survival_table_from_events

    pooled = sum(groups[1:], groups[0])
    labels = np.repeat(np.arange(len(groups)), [len(group.count) for group in groups])
    _, leaving, failing, _ = group_survival_table_from_events(
        labels, pooled.age, pooled.failed, weights=pooled.count
    )
    # The statistic is ours: lifelines' own stops on a rounding check at a fleet's counts.
    at_risk = np.cumsum(leaving.to_numpy(dtype=float)[::-1], axis=0)[::-1]
    ages = leaving.index.to_numpy(dtype=float)
    at_risk -= np.column_stack([group.not_yet_entered(ages) for group in groups])
    failed = failing.to_numpy(dtype=float)
    has_failures = failed.any(axis=1)
    at_risk, failed = np.maximum(at_risk, failed)[has_failures], failed[has_failures]
    everyone, failures = at_risk.sum(axis=1), failed.sum(axis=1)
    share = at_risk / everyone[:, None]
    variance = failures * (everyone - failures) / np.maximum(everyone - 1, 1)
    tests = []
    # The statistic is the weighted excess of failures in each group but the first, which the
    # others determine, squared over its hypergeometric covariance.
    for name, weight in (("log-rank", np.ones(len(share))), ("gehan-wilcoxon", everyone)):
        excess = (weight @ (failed - failures[:, None] * share))[1:]
        weighted = share * (weight**2 * variance)[:, None]
        covariance = (np.diag(weighted.sum(axis=0)) - weighted.T @ share)[1:, 1:]
        statistic = float(excess @ np.linalg.pinv(covariance) @ excess)
        freedom = len(groups) - 1
        tests.append(RankTest(name, statistic, freedom, float(chdtrc(freedom, statistic))))
    return tests
