"""Share a reliability target among parts in series. Each returns the parts' new reliabilities."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from warranty.life.table import Floats

# The most that the classical method asks of one part while others can still be raised.
_FEASIBLE = 0.99


def allocate(
    reliability: ArrayLike,
    target: float,
    method: str = "balanced",
    modules: ArrayLike = 1,
    criticality: ArrayLike = 1,
) -> Floats:
    """Return what each part in series must reach. Only "agree" uses the last two arguments."""
    now = np.asarray(reliability, dtype=float)
    if not (0 < target < 1 and ((now >= 0) & (now <= 1)).all()):
        raise ValueError("The target must lie between 0 and 1, and so must each reliability")
    if method == "agree":
        return agree(np.broadcast_to(modules, now.shape), criticality, target)
    if method not in _BY_RELIABILITY:
        raise ValueError(f"Unknown method {method!r}: choose from {METHODS}")
    return _BY_RELIABILITY[method](now, target)


def classical(reliability: ArrayLike, target: float, parallel: bool = False) -> Floats:
    """Raise the weakest part alone; in parallel, the strongest.

    If even a perfect part would not do, it stops at 0.99 and the next weakest follows. That
    ceiling rises for a target that 0.99 everywhere would miss.
    """
    new = np.array(reliability, dtype=float)
    if parallel:
        strongest = new.argmax()
        if (failing := np.prod(1 - new)) > 1 - target:
            new[strongest] = 1 - (1 - target) * (1 - new[strongest]) / failing
        return new
    ceiling = max(_FEASIBLE, target ** (1 / len(new)))
    for part in np.argsort(new, kind="stable"):
        others = np.prod(np.delete(new, part))
        if others > target:
            new[part] = max(new[part], target / others)
            break
        new[part] = max(new[part], ceiling)
    return new


def minimum_effort(reliability: ArrayLike, target: float) -> Floats:
    """Raise the fewest weakest parts to one common level."""
    now = np.asarray(reliability, dtype=float)
    ordered = np.sort(now)
    for count in range(1, len(now)):
        rest = np.prod(ordered[count:])
        # They are enough if raising them to the next weakest would meet the target.
        if rest * ordered[count] ** count >= target:
            return np.maximum(now, (target / rest) ** (1 / count))
    return np.maximum(now, target ** (1 / len(now)))


def balanced(reliability: ArrayLike, target: float) -> Floats:
    """Cut every part's hazard by the same factor (ARINC)."""
    now = np.asarray(reliability, dtype=float)
    hazard = -np.log(np.maximum(now, 1e-300))
    return now if np.prod(now) >= target else target ** (hazard / hazard.sum())


def agree(modules: ArrayLike, criticality: ArrayLike, target: float) -> Floats:
    """Share the target by complexity, asking less of parts whose failure may not matter.

    Raises:
        ValueError: If a part matters so little that it would get a negative reliability.
    """
    share = np.asarray(modules, dtype=float) / np.sum(modules)
    new = 1 - (1 - target**share) / np.asarray(criticality, dtype=float)
    if (new < 0).any():
        raise ValueError(
            "AGREE gives a negative reliability: a criticality is too small for this target"
        )
    return new


_BY_RELIABILITY: dict[str, Callable[[Floats, float], Floats]] = {
    "classical": classical,
    "minimum-effort": minimum_effort,
    "balanced": balanced,
}
METHODS = (*_BY_RELIABILITY, "agree")
