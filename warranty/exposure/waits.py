"""Sales lags and reporting delays: shares of units by the whole steps that they wait."""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import xlogy

from warranty.life.distributions import cumulative_hazard
from warranty.life.regroup import onto
from warranty.life.table import Floats

NO_WAIT = np.ones(1)
# A wait is in sight while it leaves this share of the exposure that no wait would.
_IN_SIGHT = 0.1
# With this much of the fitted curve out of sight it supplies the tail; with the second, the
# claims cannot tell the wait at all.
_NEEDS_TAIL, _TOO_HIDDEN = 0.02, 0.5
# The places of the waits among the factors of `estimate_waits`; the age comes last.
_LAG, _DELAY = 0, 1
_TAIL_REFITS = 5
# Where in its step a wait starts.
_PHASES = (np.arange(6) + 0.5) / 6


@dataclass(frozen=True)
class Wait:
    shares: Floats
    # The family that supplies the waits too long to be seen, and their share.
    tail_family: str | None = None
    hidden: float = 0.0
    # The relative standard error that estimating it adds to the exposure, and so to every rate.
    error: float = 0.0

    @property
    def is_supported(self) -> bool:
        return self.hidden <= _TOO_HIDDEN


def from_moments(mean: float, sd: float, step: float) -> Floats:
    """Return the shares of a gamma-distributed wait."""
    length = int((mean + 10 * sd) / step) + 3
    return _closed(_stepped("gamma", (mean / sd) ** 2, sd**2 / mean / step, length))


def from_unit_shares(shares: list[float], step: float) -> Floats:
    """Return shares by step, from shares of a wait of 0, 1, 2 ... units of age."""
    given = np.array(shares) / sum(shares)
    steps = np.arange(int(len(shares) / step) + 2)
    if step >= 1:
        # A wait of a third of a step crosses a step's end one time in three.
        return onto(step * steps, np.arange(len(shares)), given)
    # No wait at all stays none; the others spread over the unit around them.
    known = np.interp((steps + 0.5) * step, np.arange(len(shares)) + 0.5, np.cumsum(given))
    return np.diff(known, prepend=0)


def estimate_waits(
    started: Floats, watched: Floats, ages: Floats, waits: list[Floats], are_counts: list[bool]
) -> list[Wait]:
    """Estimate the waits that are given as counts of claims; the others are known shares.

    Claims at waits `l`, `d` and age `a` are Poisson with mean `g(l) q(d) f(a)` times the units
    that started at least `l + a + d` steps ago. Each factor in turn is set to its claims over
    its exposure, which allows for long waits being under-represented so far.

    Args:
        started: Units by the steps since they started.
        watched: Units by each age in steps at which their failures were recorded. That is fewer
            than those old enough, where units were removed or the records began late.
        ages: Claims by age in steps.
        waits: The sales lag, then the reporting delay.
        are_counts: Which of those are to be estimated.
    """
    span = len(started)
    old_enough = np.cumsum(started[::-1])[::-1]
    unwatched = np.maximum(old_enough - watched, 0)
    counts = [sized(margin, span) for margin in (*waits, ages)]
    factors = [wait / wait.sum() for wait in (*waits, ages)]
    estimated = [number for number, is_count in enumerate(are_counts) if is_count]
    tails: dict[int, tuple[str, int, Floats]] = {}

    def exposure(of: int) -> Floats:
        """Return the units that could have shown each length of one factor, given the others."""
        lag, delay, age = (factor[:span] for factor in factors)
        if of == _DELAY:
            until_failure = np.convolve(lag, age)[:span]
            missed = unwatched[: len(until_failure)] @ until_failure
            return np.maximum(_reaching(old_enough, until_failure) - missed, 0)
        other = age if of == _LAG else lag
        reported = _reaching(old_enough, np.convolve(other, delay)[:span])
        return np.maximum(reported - delay.sum() * _reaching(unwatched, other), 0)

    for refit in range(_TAIL_REFITS + 1):
        for _ in range(1000):
            before = factors[-1]
            for number in (len(waits), *estimated):
                seen = exposure(number)
                factor = np.divide(counts[number], seen, np.zeros(span), where=seen > 0)
                if number in tails:
                    _, reach, curve = tails[number]
                    head = factor[:reach] / max(factor[:reach].sum(), 1e-300) * curve[:reach].sum()
                    factor = np.append(head, curve[reach:])
                factors[number] = factor / factor.sum()
            if len(before) == span and np.abs(factors[-1] - before).sum() < 1e-7:
                break
        if refit == _TAIL_REFITS:
            break
        tails = {n: tail for n in estimated if (tail := _tail(counts[n], exposure(n)))}
        if not tails and refit == 0:
            break
    found = [Wait(shares) for shares in factors[:-1]]
    for number in estimated:
        family, reach, _ = tails.get(number, (None, span, None))
        hidden = float(factors[number][reach:].sum())
        # Half of a tail that nobody has seen may be wrong.
        error = np.hypot(
            _sampling_error(
                factors[number][:reach], exposure(number)[:reach], counts[number].sum()
            ),
            hidden / 2,
        )
        found[number] = Wait(factors[number], family, hidden, float(error))
    return found


def _reaching(units: Floats, waits: Floats) -> Floats:
    """Return for each number of steps the mean of `units`, a further one of these waits later."""
    return np.correlate(np.append(units, np.zeros(len(waits) - 1)), waits)


def _sampling_error(shares: Floats, exposure: Floats, claims: float) -> float:
    """Return the relative error of `shares @ exposure`, each share being claims over exposure."""
    relative = exposure / (shares @ exposure)
    variances = np.divide(shares, relative, np.zeros(len(shares)), where=relative > _IN_SIGHT / 10)
    return float(np.sqrt(variances @ (relative - 1) ** 2 / claims))


def from_sales(sold: Floats, unsold: Floats) -> tuple[Floats, Floats]:
    """Return the sales lag, and the unsold units by the steps until they sell.

    Takes units sold by their lag, and unsold ones by their wait so far. Past the longest lag
    seen, units go on selling at the overall rate; before any sale, at once.
    """
    span = max(len(sold), len(unsold))
    sold, unsold = sized(sold, span), sized(unsold, span)
    waiting = np.cumsum((sold + unsold)[::-1])[::-1]
    rate = np.full(4 * span + 60, sold.sum() / waiting.sum() or 1.0)
    seen = len(np.trim_zeros(sold, "b"))
    rate[:seen] = sold[:seen] / waiting[:seen]

    def selling(rates: Floats) -> Floats:
        return _closed(rates * np.append(1, np.cumprod(1 - rates)[:-1]))

    to_come = np.zeros(len(rate))
    for waited in np.flatnonzero(unsold):
        to_come[1 : len(rate) - waited] += unsold[waited] * selling(rate[waited + 1 :])
    return np.trim_zeros(selling(rate), "b"), to_come


def _tail(counts: Floats, exposure: Floats) -> tuple[str, int, Floats] | None:
    """Fit a gamma and a lognormal. Return the better, if much of it lies out of sight."""
    reach = int((exposure >= _IN_SIGHT * exposure[0]).sum())
    if counts[0] == counts.sum():
        return None
    mean = np.average(np.arange(len(counts)), weights=counts)

    def fitted(family: str) -> tuple[float, str, Floats]:
        def misfit(logs: Floats) -> float:
            shape, scale = np.exp(logs)
            expected = _stepped(family, shape, scale, len(counts)) * exposure + 1e-300
            return float(-xlogy(counts, expected / expected.sum()).sum() / counts.sum())

        bounds = [(-3, 5), (np.log(mean) - 8, np.log(mean) + 5)]
        best = minimize(misfit, np.log([1.0, mean]), bounds=bounds, tol=1e-11)
        shape, scale = np.exp(best.x)
        return best.fun, family, _closed(_stepped(family, shape, scale, 4 * len(counts) + 60))

    _, family, curve = min(fitted("gamma"), fitted("lognormal"), key=lambda fit: fit[0])
    # A curve that promises claims where there are none says nothing about this wait's tail.
    promised = (
        curve[reach // 2 : len(counts)] @ exposure[reach // 2 :] / (curve[: len(counts)] @ exposure)
    )
    has_ended = (
        promised * counts.sum() > 10 and counts[reach // 2 :].sum() < promised * counts.sum() / 4
    )
    return (family, reach, curve) if curve[reach:].sum() > _NEEDS_TAIL and not has_ended else None


def _stepped(family: str, shape: float, scale: float, length: int) -> Floats:
    """Return the chances of crossing 0, 1, 2 ... step boundaries, from anywhere in a step."""
    reached = np.arange(length)[:, None] + _PHASES
    waiting = np.exp(-cumulative_hazard(family, reached, shape, scale)).mean(axis=1)
    return np.maximum(-np.diff(waiting, prepend=1), 0)


def _closed(shares: Floats) -> Floats:
    """Drop a negligible tail, and give the last step whatever is left."""
    kept = shares * (np.cumsum(shares) - shares < 1 - 1e-6)
    kept[np.flatnonzero(kept)[-1] if kept.any() else -1] += max(1 - kept.sum(), 0)
    return kept


def sized(values: Floats, length: int) -> Floats:
    return np.append(values, np.zeros(max(length - len(values), 0)))[:length]
