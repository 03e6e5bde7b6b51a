"""How often a system's bounds hold the truth, where its parts have few failures or none.

Lives are exponential, and watched to age 12.
"""

from collections import defaultdict

import numpy as np

from warranty.forecast.marts.warranty_costs import add_warranty_costs
from warranty.inputs.schema import DESCRIBING
from warranty.life.table import LifeTable
from warranty.runner.analyse import analyse
from warranty.settings import Settings
from warranty.study.product import WHOLE, Component, Product
from warranty.study.rows import as_list
from warranty.systems.marts.rollup import add_rollup
from warranty.systems.marts.structure import add_structure

AGE = 12


def survivors(units, failure_ages=()):
    """Return the life table of units watched to `AGE`, of which some fail."""
    running = (AGE, None, units - len(failure_ages))
    return LifeTable.from_rows([running, *((age, age, 1) for age in failure_ages)])


def pairs_in_series(kind, pairs):
    """Return the blocks that pair off the first components. The rest join them in series."""
    nodes = [("top", None, "series")]
    for pair in range(pairs):
        nodes.append((f"pair {pair}", "top", kind))
        nodes += [(f"{2 * pair + side:02}", f"pair {pair}", "leaf") for side in (0, 1)]
    empty = dict.fromkeys(("product", "component", "k", "part"))
    return [{"node": node, "parent": parent, "kind": kind} | empty for node, parent, kind in nodes]


def results_of(tables, blocks=(), name="system", **settings):
    """Return the marts of a product of these components, which alternate between two subsystems."""
    settings = Settings.model_validate({"analysis": {"warranty": AGE}, **settings})
    components = [
        Component(
            name=f"{number:02}",
            subsystem=("even", "odd")[number % 2],
            quantity=1,
            in_system=True,
            settings=settings.for_component(f"{number:02}"),
            limit=AGE,
            from_claims=False,
            tables={WHOLE: table},
        )
        for number, table in enumerate(tables)
    ]
    inputs = {each: [] for each in DESCRIBING} | {"blocks": list(blocks)}
    product = Product(name, settings, components, inputs, 0.0, None)
    results = [add_rollup, add_warranty_costs]
    if settings.in_service:
        results.append(add_structure)
    (marts,) = analyse([product], results)
    return {
        mart: {column: np.array(as_list(values)) for column, values in columns.items()}
        for mart, columns in marts.items()
    }


def coverage(trials, units, hazards, pairs=0):
    """Return the share of 95% intervals that hold the truth, and how wide they are.

    `hazards` are cumulative to `AGE`. The first `pairs` pairs of parts are each in parallel.
    """
    failing = -np.expm1(-hazards)
    paired, alone = failing[: 2 * pairs], failing[2 * pairs :]
    system_failing = 1 - np.prod(1 - paired[::2] * paired[1::2]) * np.prod(1 - alone)
    blocks = pairs_in_series("parallel", pairs) if pairs else ()
    rng, found = np.random.default_rng(1), defaultdict(list)
    for trial in range(trials):
        tables = [
            survivors(count, -AGE / hazard * np.log1p(-chance * rng.random(failures)))
            for count, hazard, chance, failures in zip(
                units, hazards, failing, rng.binomial(units, failing), strict=True
            )
        ]
        marts = results_of(tables, blocks, str(trial))
        curve, costs = marts["system_reliability"], marts["warranty_costs"]
        at = np.flatnonzero(curve["age"] == AGE)[0]
        least, most = 1 - curve["upper"][at], 1 - curve["lower"][at]
        found["system"].append(least <= system_failing <= most)
        found["bound over truth"].append(most / system_failing)
        whole = np.flatnonzero(costs["warranty"] == AGE)[-1]
        found["claims"].append(costs["lower"][whole] <= failing.sum() <= costs["upper"][whole])
    return {
        "system": float(np.mean(found["system"])),
        "claims": float(np.mean(found["claims"])),
        "median bound over truth": float(np.median(found["bound over truth"])),
    }


def _case(units, failures_expected, pairs=0):
    return np.array(units), np.array(failures_expected) / units, pairs


CASES = {
    "1 part of 20 units, 29 of 100,000": _case([20] + [100_000] * 29, [2] + [0.2] * 29),
    "50 sound parts, 3 failures in all": _case([1000] * 50, [0.06] * 50),
    "50 parts, 1 failure each": _case([1000] * 50, [1] * 50),
    "10 parts of 20 to 10,000 units": _case(np.geomspace(20, 10_000, 10).astype(int), [1.5] * 10),
    "a parallel pair of 30 units, 8 of 100,000": _case(
        [30] * 2 + [100_000] * 8, [1.5] * 2 + [0.2] * 8, pairs=1
    ),
}


def study(trials=200):
    return {title: coverage(trials, *case) for title, case in CASES.items()}
