from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from benchmarks.simulated import products_in
from tests.partial_runs import Statistics, statistics
from tests.projects import analyse, as_csv, cases, write_project
from warranty import Block, Leaf, Parametric, RefusedInput, build_system, importance, mean_life
from warranty.systems import bdd
from warranty.systems.diagram import leaves
from warranty.systems.sampled import SampledSystem

CASES = cases("systems")
NETWORK = {"A": 0.9, "B": 0.8, "C": 0.7, "D": 0.95, "E": 0.85}
LINKS = [
    ("in", "A"),
    ("in", "B"),
    ("in", "C"),
    ("A", "D"),
    ("B", "D"),
    ("B", "E"),
    ("C", "E"),
    ("D", "out"),
    ("E", "out"),
]


def at_one(reliability):
    return Parametric("exponential", 1, -1 / np.log(reliability))


def models_csv(reliabilities):
    return as_csv(
        "component,distribution,scale",
        [(name, "exponential", at_one(r).scale) for name, r in reliabilities.items()],
    )


def block(kind, children, k=None):
    return Block(
        kind, tuple(Leaf(child) if isinstance(child, str) else child for child in children), k=k
    )


@pytest.mark.parametrize(
    ("diagram", "expected"),
    [
        (block("series", [block("parallel", "AA")] * 3), 0.970299),
        (block("parallel", [block("series", "AAA")] * 2), 0.926559),
        (block("k_of_n", "AAAA", 2), 0.9963),
        (block("k_of_n", "ABCDE", 3), 0.973305),
        (block("consecutive", "AAAAA", 2), 0.96309),
        (block("consecutive", "A" * 8, 3), 0.99450261),
        (block("consecutive", "ABCDE", 2), 0.908855),
    ],
)
def test_standard_structures(diagram, expected):
    system = build_system({name: at_one(r) for name, r in NETWORK.items()}, diagram)
    assert system.reliability(1)[0] == approx(expected, abs=1e-8)


@pytest.mark.parametrize("units", [2, 3, 5])
def test_cold_standby_is_erlang(units):
    system = build_system({"A": Parametric("exponential", 1, 100)}, block("standby", "A" * units))
    assert system.reliability([100, 600]) == approx(stats.poisson.cdf(units - 1, [1, 6]), rel=1e-4)
    assert 1 - system.reliability(5)[0] == approx(stats.poisson.sf(units - 1, 0.05), rel=1e-3)
    assert mean_life(system) == approx(100 * units, rel=1e-4)


def test_tiny_chances_survive():
    system = build_system({"A": Parametric("exponential", 1, 1e6)}, block("parallel", "AAAA"))
    assert system.cumulative_hazard(np.ones(1))[0] == approx(1e-24, rel=1e-5, abs=0)


def test_the_network_through_the_pipeline(tmp_path):
    results = analyse(
        write_project(
            tmp_path,
            "[analysis]\nhorizons = [1]",
            models=models_csv(NETWORK),
            links=as_csv("from,to", LINKS),
        )
    )
    assert results.value(
        "select reliability from marts.system_reliability where age = 1"
    ) == approx(0.982255)
    sets = results.tuples(
        "select kind, string_agg(element, '' order by element) from marts.minimal_sets group"
        " by kind, set_number order by all"
    )
    assert sets == [("cut", s) for s in ("ABC", "ABE", "BCD", "DE")] + [
        ("tie", s) for s in ("AD", "BD", "BE", "CE")
    ]
    birnbaum, criticality, fussell_vesely = zip(
        *results.tuples(
            "select birnbaum, criticality, fussell_vesely from marts.importance order by element"
        ),
        strict=True,
    )
    assert birnbaum == approx((0.07695, 0.051225, 0.02465, 0.1929, 0.0603))
    assert criticality == approx((0.43364328, 0.57734573, 0.41673711, 0.54353339, 0.50972105))
    assert fussell_vesely == approx((0.45646661, 0.60862215, 0.49027895, 0.56635672, 0.58326289))
    assert (
        results.value(
            "select string_agg(component, '' order by rank) from marts.component_reliability"
            " where age = 1"
        )
        == "BDEAC"
    )


@pytest.mark.parametrize(("name", "by"), [("shaft", 200), ("engine", 25)])
def test_reference_systems_through_the_pipeline(tmp_path, name, by):
    case = CASES[name]
    rows = [
        (part, t, t if failed else None)
        for part, lives in CASES[f"{name}_lives"].items()
        for t, failed in zip(lives["time"], lives["failed"], strict=True)
    ]
    files = {"life": as_csv("component,age_from,age_to", rows)} | (
        {"components": "component,quantity\ncross,2"} if name == "shaft" else {}
    )
    horizons = [*map(int, case["system.R"]), 2000]
    results = statistics(
        write_project(tmp_path, f"[analysis]\nhorizons = {horizons}\n[modes]\nalpha = 0", **files)
    )
    for part, shape, scale in results.tuples(
        "select component, shape, scale from marts.component_fits"
    ):
        assert (shape, scale) == approx((case[part]["shape"], case[part]["scale"]), rel=1e-6)
    system = dict(
        results.tuples(
            "select age::int::varchar, reliability from marts.system_reliability where"
            " is_horizon and age < 2000"
        )
    )
    assert system == approx(case["system.R"], rel=1e-5)
    lives = dict(
        results.tuples("select measure, life from marts.life_summary where level = 'system'")
    )
    assert lives == approx(
        {key: value for key, value in case["system"].items() if key != "sd"}, rel=1e-5
    )
    for age, key in ((by, f"first_failure_share_by_{by}"), (2000, "first_failure_share")):
        expected = {
            part.removesuffix("_1"): share * (1 + part.endswith("_1"))
            for part, share in case[key].items()
            if part != "cross_2"
        }
        assert dict(
            results.tuples(
                "select element, first_failure_share from marts.importance where age = ?", age
            )
        ) == approx(expected, abs=2e-4)


@st.composite
def diagrams(draw, depth=2, name="n"):
    """Diagrams over the shared parts A to E."""
    if not depth or (depth < 2 and draw(st.booleans())):
        return Leaf(part := draw(st.sampled_from("ABCDE")), name, part)
    kind = draw(st.sampled_from(["series", "parallel", "k_of_n", "consecutive", "network"]))
    children = tuple(
        draw(diagrams(depth - 1, f"{name}{n}")) for n in range(draw(st.integers(1, 4)))
    )
    labels = [child.label for child in children]
    starts, ends = ["in", *labels], [*labels, "out"]
    extra = draw(st.lists(st.tuples(st.sampled_from(starts), st.sampled_from(ends)), max_size=5))
    links = tuple(
        link for link in (*zip(starts, ends, strict=True), *extra) if link != ("in", "out")
    )
    return Block(
        kind,
        children,
        name,
        draw(st.integers(1, len(children))),
        links if kind == "network" else (),
    )


def works(node, state):
    if isinstance(node, Leaf):
        return state[node.part]
    own = [works(child, state) for child in node.children]
    if node.kind == "network":
        usable, reached = (
            {c.label for c, ok in zip(node.children, own, strict=True) if ok} | {"out"},
            {"in"},
        )
        for _ in node.links:
            reached |= {end for start, end in node.links if start in reached and end in usable}
        return "out" in reached
    if node.kind == "consecutive":
        return all(any(own[n : n + node.k]) for n in range(len(own) - node.k + 1))
    return sum(own) >= {"series": len(own), "parallel": 1, "k_of_n": node.k}[node.kind]


@given(diagrams())
def test_random_diagrams_against_enumeration(diagram):
    parts = sorted({leaf.part for leaf in leaves(diagram)})
    chance, cuts = {}, []
    for flags in product([True, False], repeat=len(parts)):
        state = dict(zip(parts, flags, strict=True))
        failed = frozenset(part for part in parts if not state[part])
        chance[failed] = np.prod([NETWORK[p] if state[p] else 1 - NETWORK[p] for p in parts])
        cuts += [] if works(diagram, state) else [failed]
    failing, minimal = (
        sum(chance[cut] for cut in cuts),
        [cut for cut in cuts if not any(other < cut for other in cuts)],
    )

    system = build_system({name: at_one(r) for name, r in NETWORK.items()}, diagram)
    assert 1 - system.reliability(1)[0] == approx(failing)
    assert len(system.minimal_sets("cut")) == len(minimal)
    found = importance(system, 1)
    assert found.first_failure_share.sum() == approx(1)
    for number, element in enumerate(system.elements):
        part = element.component
        critical = sum(chance[cut] for cut in cuts if part in cut and cut - {part} not in cuts)
        in_a_cut = sum(
            chance[cut] for cut in cuts if any(part in least and least <= cut for least in minimal)
        )
        assert (found.improvement_potential[number], found.fussell_vesely[number]) == approx(
            (critical, in_a_cut / failing)
        )


def test_monte_carlo_agrees_where_exact_evaluation_gives_up(monkeypatch):
    models = {name: at_one(r) for name, r in NETWORK.items()}
    diagram = block(
        "series",
        [
            Block("network", tuple(map(Leaf, "ABCDE")), links=tuple(LINKS)),
            block("k_of_n", "ABC", 2),
            block("consecutive", "CDE", 2),
        ],
    )
    exact = build_system(models, diagram)
    monkeypatch.setattr(bdd, "_MAX_NODES", 3)
    sampled = build_system(models, diagram)
    assert isinstance(sampled, SampledSystem)
    assert sampled.reliability([1, 3]) == approx(exact.reliability([1, 3]), abs=0.005)
    assert importance(sampled, 1).birnbaum == approx(importance(exact, 1).birnbaum, abs=0.015)


def test_a_part_shared_with_a_standby_block(tmp_path):
    # The main pump must work anyway, so its spare adds nothing.
    blocks = (
        "node,parent,kind,component,part\ntop,,series,,\nfeed,top,leaf,pump,main\n"
        "pair,top,standby,,\nfirst,pair,leaf,pump,main\nspare,pair,leaf,pump,"
    )
    life = as_csv("component,age_from,age_to", [("pump", t, t) for t in range(5, 200, 10)])
    results = statistics(
        write_project(tmp_path, "[analysis]\nhorizons = [60]", life=life, blocks=blocks)
    )
    system, pump = (
        results.tuples(
            f"select reliability, lower, upper from marts.{m}_reliability where age = 60"
        )[0]
        for m in ("system", "component")
    )
    assert system == approx(pump, abs=0.02)
    assert results.notices("monte_carlo")


def test_a_leaf_from_claims_gets_its_share_of_the_hazard(tmp_path):
    files = {
        "production": "produced,units\n1,100",
        "claims": "component,produced,failed,count\nfan,1,2,10\nfan,1,3,12\nfan,1,4,9",
        "components": "component,quantity\nfan,2",
        "blocks": (
            "node,parent,kind,component\ntop,,parallel,\nleft,top,leaf,fan\nright,top,leaf,FAN"
        ),
    }
    results = statistics(write_project(tmp_path, "[analysis]\nhorizons = [3]", **files))
    both, system = (
        results.value(f"select reliability from marts.{m}_reliability where age = 3")
        for m in ("component", "system")
    )
    assert system == approx(1 - (1 - np.sqrt(both)) ** 2)


def test_an_aged_or_overhauled_system():
    models = {"old": Parametric("weibull", 2, 100), "new": Parametric("weibull", 2, 100)}
    assert build_system(models, Leaf("old")).in_service(50).reliability(25)[0] == approx(0.73161563)
    assert build_system(models).in_service(50, ["new"]).reliability(25)[0] == approx(
        0.73161563 * np.exp(-1 / 16)
    )


def test_overhaul_and_availability_through_the_pipeline(tmp_path):
    settings = """
        [analysis]
        horizons = [10]
        [in_service]
        age = 500
        replaced = ["A"]
        [components]
        A.repair_time = 10
        B.repair_time = 20
    """
    files = {
        "models": "component,distribution,scale\nA,exponential,90\nB,exponential,80",
        "blocks": "node,parent,kind\ntop,,parallel\nA,top,leaf\nB,top,leaf",
    }
    results = analyse(write_project(tmp_path, settings, **files))
    assert results.value(
        "select availability from marts.availability where component is null"
    ) == approx(1 - 0.1 * 0.2)
    expected = 1 - np.expm1(-10 / 90) * np.expm1(-10 / 80)
    assert results.value(
        "select reliability from marts.in_service_reliability where further_age = 10"
    ) == approx(expected)


BAD_DIAGRAMS = {
    "top,,series,,\nx,y,series,,\ny,x,series,,": "cycle: x > y > x",
    "top,,series,,\nx,top,leaf,ghost,": 'row 6, column "component": "ghost" is no component',
    "top,,k_of_n,,3\nx,top,leaf,A,\ny,top,leaf,A,": (
        'row 7, column "k": "top" has 2 children, so k must be 1 to 2, not 3'
    ),
    "top,,series,,\nx,nowhere,leaf,A,": 'no node is named "nowhere"',
    "top,,series,,\nx,top,leaf,A,\nX,top,leaf,A,": "named twice",
    "top,,parallel,,": "has no children",
    "top,,series,,\n" + "\n".join(f"n{n},top,leaf,A," for n in range(501)): "at most 500 leaves",
}


def test_bad_diagrams_are_refused_by_name(tmp_path):
    rows = [f"p{n},{row}" for n, diagram in enumerate(BAD_DIAGRAMS) for row in diagram.splitlines()]
    blocks = "\n".join(["product,node,parent,kind,component,k", *rows])
    products = products_in(write_project(tmp_path, models=models_csv(NETWORK), blocks=blocks))
    for each, message in zip(products, BAD_DIAGRAMS.values(), strict=True):
        with pytest.raises(RefusedInput, match=message):
            Statistics([each])


def test_an_unknown_kind_of_block_is_refused(tmp_path):
    project = write_project(
        tmp_path, models=models_csv(NETWORK), blocks="node,parent,kind\ntop,,ring"
    )
    with pytest.raises(RefusedInput, match='"ring" is none of series'):
        statistics(project)
