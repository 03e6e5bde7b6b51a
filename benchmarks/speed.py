"""Timings and peak memory, each beside its yardstick from the same run.

`python -m benchmarks.speed [NAME ...]` runs some or all. The large cases need 15 GB of disk.
"""

import os

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import compileall
import pickle
import re
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from statistics import mean, median
from tempfile import TemporaryDirectory

import numpy as np
import psutil

import warranty
from benchmarks.fleets import watch_fleet
from warranty.derive import derived
from warranty.exposure.correction import with_life_tables
from warranty.runner import stages
from warranty.runner.batches import analyse_here
from warranty.runner.questions import staged
from warranty.settings import load_project
from warranty.simulation.project import Simulation, simulate

MANUFACTURER = Simulation(
    products=20, components=50, months=48, units=19_800, warranty=36, failing=0.00375
)
EXAMPLE = Path(__file__).parent.parent / "data/heat-pumps"
CAP_GB = 4
TURNS = 2
SCRATCH = TemporaryDirectory()


@dataclass(frozen=True)
class Measured:
    seconds: float
    peak_gb: float

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.peak_gb:.2f} GB"


def command(*arguments):
    """Run the command, watching the memory of all its processes. Past the cap it is ended."""
    start, peak = time.perf_counter(), 0
    process = psutil.Popen(
        [sys.executable, "-m", "warranty", *map(str, arguments)], stdout=subprocess.DEVNULL
    )
    with ThreadPoolExecutor(1) as waiter:
        ended = waiter.submit(lambda: (process.wait(), time.perf_counter()))
        # A few looks a second, so that watching takes nothing from the two cores.
        while not wait([ended], timeout=0.25).done:
            with suppress(psutil.NoSuchProcess):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(each.memory_info().rss for each in family) / 1e9)
                if peak > CAP_GB:
                    process.kill()
    code, end = ended.result()
    if code:
        raise SystemExit(f"warranty {arguments[0]} ended with {code}, at {peak:.1f} GB")
    return Measured(end - start, peak)


def seconds(work, repeats=1):
    def once():
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return median(once() for _ in range(repeats))


@cache
def project(plan):
    folder = Path(SCRATCH.name) / str(abs(hash(plan)))
    simulate(folder, plan)
    return folder


@cache
def first_run(plan):
    return command("run", project(plan), "--direct")


def products_of(plan):
    loaded = load_project(project(plan))
    with staged(loaded) as connection:
        return [with_life_tables(each)[0] for each in derived(connection, loaded.settings)]


def by_surpyval(table):
    import surpyval

    ages = [
        [a, b] if np.isfinite(b) else a for a, b in zip(table.age_from, table.age_to, strict=True)
    ]
    return surpyval.Weibull.fit(
        x=ages, c=np.where(table.failed, 2, 1), n=table.count.astype(int)
    ).beta


def by_lifelines(table):
    from lifelines import WeibullFitter

    return (
        WeibullFitter()
        .fit_interval_censoring(np.maximum(table.age_from, 1e-9), table.age_to, weights=table.count)
        .rho_
    )


def one_fit():
    table, _ = watch_fleet(
        warranty.Parametric("weibull", 1.5, 1500), 36, 19_800, 36, np.random.default_rng(0)
    )

    def ours(table):
        # A new table each time, so that nothing it has cached is reused.
        return warranty.fit(warranty.LifeTable(table.age_from, table.age_to, table.count)).shape

    shape, own = ours(table), seconds(lambda: ours(table), 1001)
    print(f"One fit of {len(table.count)} rows: {1000 * own:.2f} ms, shape {shape:.5f}")
    for name, peer in (("surpyval", by_surpyval), ("lifelines", by_lifelines)):
        shape, taken = peer(table), seconds(lambda peer=peer: peer(table), 21)
        print(
            f"  {name}: {1000 * taken:.0f} ms, shape {shape:.5f}: {taken / own:.0f} times"
            " ours (aim: 50)"
        )


def whole_run():
    tables = [each.table for product in products_of(MANUFACTURER) for each in product.components]
    by_surpyval(tables[0])
    plans = {"tidy": (MANUFACTURER, 0.5), "untidy": (replace(MANUFACTURER, untidy="varied"), 1)}
    # They take turns, so that a machine whose speed drifts slows all alike.
    runs, peer = {name: [] for name in plans}, 0
    for turn in range(TURNS):
        for name, (plan, _) in plans.items():
            out = Path(SCRATCH.name) / "whole-run"
            runs[name].append(command("run", project(plan), "--direct", "--out", out))
            shutil.rmtree(out)
        peer += seconds(lambda turn=turn: [by_surpyval(table) for table in tables[turn::TURNS]])
    print(f"surpyval's {len(tables):,} plain fits: {peer:.1f} s")
    for name, own in runs.items():
        run = Measured(mean(each.seconds for each in own), max(each.peak_gb for each in own))
        share, aim = run.seconds / peer, plans[name][1]
        print(f"Whole run, {name}: {run}; {share:.2f} of that time (aim: {aim}, and 2 GB)")


def attributes():
    plan = replace(MANUFACTURER, serials=True, attributes=5, dealers=1000)
    folder, kept = project(plan), first_run(plan)
    settings = folder / "warranty.toml"
    settings.write_text(re.sub("attributes = .*", "", settings.read_text()))
    without = command("run", folder, "--direct", "--out", folder / "without")
    print(f"Serial numbers and five attributes: {kept}; without them: {without} (aim: twice)")
    shutil.rmtree(folder)


def growth():
    base = first_run(MANUFACTURER)
    size = (project(MANUFACTURER) / "claims.csv").stat().st_size
    for name, plan in {
        "Ten times the claims": replace(MANUFACTURER, units=198_000),
        "Ten times the components": replace(MANUFACTURER, components=500, failing=0.000375),
        "Daily dates, 20 million serials": replace(
            MANUFACTURER, units=20_840, daily=True, serials=True
        ),
    }.items():
        run, files = (
            first_run(plan),
            sum(path.stat().st_size for path in project(plan).glob("*.csv")),
        )
        print(
            f"{name}: {run}; {run.seconds / base.seconds:.1f} times the time,"
            f" {files / size:.1f} times the bytes",
            flush=True,
        )
        shutil.rmtree(project(plan))


def next_night():
    folder = Path(SCRATCH.name) / "nightly"
    shutil.copytree(project(MANUFACTURER), folder, ignore=shutil.ignore_patterns("out", "*.duckdb"))
    settings = folder / "warranty.toml"
    settings.write_text(settings.read_text().replace('"claims.csv"', '"claims*.csv"'))

    def reading():
        with stages.begin(stages.Request(folder)) as run:
            return seconds(lambda: stages.read(run))

    first = reading()
    warranty.run(folder)
    rows = "".join(f"new-{n},SIM-01,pump,2024-01,2024-12,100\n" for n in range(1000))
    (folder / "claims_new.csv").write_text(
        f"claim_id,product,component,produced,failed,cost\n{rows}"
    )
    print(
        f"Reading, the next night with 1,000 new claims: {reading():.2f} s; the first night:"
        f" {first:.2f} s"
    )


def opening(playwright, path):
    """Seconds, in a new browser, to draw the first screen, and then a component's page."""
    with playwright.chromium.launch(executable_path=shutil.which("chromium")) as browser:
        page = browser.new_page()
        loaded = seconds(lambda: page.goto(path.as_uri()))
        component = "location.hash = 'product=SIM-07&component=pump&tab=causes'; showPage()"
        return loaded, seconds(lambda: page.evaluate(component))


def report():
    from playwright.sync_api import sync_playwright

    first_run(MANUFACTURER)
    path = project(MANUFACTURER) / "out/report.html"
    with sync_playwright() as playwright:
        loaded, drawn = np.median([opening(playwright, path) for _ in range(5)], axis=0)
    print(
        f"Report: {path.stat().st_size / 1e6:.1f} MB (aim: 25); its first screen in {loaded:.1f} s,"
        f" and a component's page in {drawn:.2f} s"
    )


def start_up():
    asked = median(command("--help").seconds for _ in range(5))
    print(f"warranty --help: {asked:.2f} s (aim: 0.5)")
    outs = (Path(SCRATCH.name) / f"example-{number}" for number in range(3))
    ran = median(command("run", EXAMPLE, "--direct", "--out", out).seconds for out in outs)
    print(f"The heat pumps, direct: {ran:.2f} s")
    os.environ["PREFECT_HOME"] = str(Path(SCRATCH.name) / "prefect")
    first, later = (command("run", EXAMPLE, "--out", Path(SCRATCH.name) / name) for name in "ab")
    print(f"The same under Prefect: {later}; the first time on a machine: {first}")


def cluster():
    """Weigh what a cluster could take over, then run the flow with and without one."""
    products = products_of(MANUFACTURER)
    start = time.perf_counter()
    results = analyse_here(products, workers=1)
    fitting = time.perf_counter() - start
    sent, returned = (len(pickle.dumps(each)) / 1e6 for each in (products, results))
    print(f"The analysis on one core: {fitting:.1f} s; {sent:.0f} MB out, {returned:.0f} MB back")
    # Prefect's first start creates its database, which neither run should pay for.
    os.environ["PREFECT_HOME"] = str(Path(SCRATCH.name) / "prefect")
    command("run", EXAMPLE, "--out", Path(SCRATCH.name) / "example")
    for name, settings in (
        ("in its own processes", ""),
        ("on a local Dask cluster", '[compute]\ncluster = "local"\nworkers = 2'),
    ):
        folder = Path(SCRATCH.name) / name
        shutil.copytree(
            project(MANUFACTURER), folder, ignore=shutil.ignore_patterns("out", "*.duckdb")
        )
        with (folder / "warranty.toml").open("a") as file:
            file.write(settings)
        print(f"The Prefect flow, {name}: {command('run', folder)}", flush=True)


BENCHMARKS = {
    each.__name__: each
    for each in (one_fit, start_up, whole_run, next_night, report, attributes, growth, cluster)
}

if __name__ == "__main__":
    # As pip does on installing. The peers have theirs, even where Python may write no bytecode.
    compileall.compile_dir(Path(warranty.__file__).parent, quiet=1)
    for chosen in sys.argv[1:] or BENCHMARKS:
        BENCHMARKS[chosen]()
        sys.stdout.flush()
