"""`backtest`, `allocate` and `what-if`: questions that publish nothing."""

from collections.abc import Callable
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from warranty.cli.answers import Csv, Row, ask, check_target, named_values, show, write_csv
from warranty.cli.options import AsOf, Product, ProjectFolder
from warranty.cli.running import prefect_flows
from warranty.cli.terminal import say, say_table, showing_progress
from warranty.errors import RefusedInput
from warranty.runner.faults import stop_on_signals
from warranty.words import money, number, percent

if TYPE_CHECKING:
    from warranty.runner.analyse import Result

Names = list[str] | None


def backtest(
    project: ProjectFolder,
    origins: Annotated[int, typer.Option(min=1, max=100, help="How many earlier as-of dates.")] = 8,
    as_of: AsOf = None,
    csv_file: Csv = None,
) -> None:
    """Refit at earlier dates, and compare the forecasts with what happened."""
    from warranty.forecast.marts.backtest import add_backtest
    from warranty.runner import backtest as backtesting
    from warranty.runner.batches import analyse_here
    from warranty.settings import load_project

    check_target(csv_file, project)
    loaded = load_project(project, as_of)
    compute = loaded.settings.compute
    with showing_progress("Backtesting"):
        if compute.cluster:
            stop_on_signals()
            with prefect_flows() as flows:
                rows = flows.backtest_flow(str(loaded.folder), as_of, origins)
        else:
            rows = backtesting.backtest(
                loaded,
                origins,
                partial(analyse_here, workers=compute.workers, results=[add_backtest]),
            )
    write_csv(rows, csv_file)
    totals = [row for row in rows if row["component"] is None]
    furthest = {(row["product"], row["as_of"]): row for row in totals}
    counts = ("periods_ahead", "actual", "expected", "lower", "upper", *backtesting.BASELINES)
    say("First failures, as far ahead as can be checked:\n")
    show(
        [furthest[key] for key in sorted(furthest)],
        {"product": str, "as_of": str, **dict.fromkeys(counts, number)},
    )
    groups = [
        ("products", totals),
        ("components", [row for row in rows if row["component"] is not None]),
        *(
            (f"product {name}", [row for row in totals if row["product"] == name])
            for name in sorted({row["product"] for row in totals})
        ),
    ]
    shares = ("error", *(f"{name}_error" for name in backtesting.BASELINES), "bias", "coverage")
    say("\nOver every origin and step ahead. Error is total absolute error over actual claims:\n")
    show(
        [{"of": of, **backtesting.score(some)} for of, some in groups if some],
        {"of": str, "forecasts": number, **dict.fromkeys(shares, percent)},
    )


def allocate(
    project: ProjectFolder,
    target: Annotated[float, typer.Option(metavar="R", help="The system reliability wanted.")],
    at: Annotated[float, typer.Option(metavar="AGE", help="The age at which it is wanted.")],
    method: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Only classical, minimum-effort, balanced, agree or cheapest."
        ),
    ] = None,
    product: Product = None,
    as_of: AsOf = None,
    csv_file: Csv = None,
) -> None:
    """Say what each part must reach for the system to meet a target."""
    from warranty.systems.marts.allocation import add_allocation

    check_target(csv_file, project)
    goal = {"target": target, "at": at, "product": product}
    rows = _ask(project, as_of, add_allocation, "allocation", goal)
    if method and method not in (offered := dict.fromkeys(row["method"] for row in rows)):
        raise RefusedInput(
            f'--method: "{method}" gives no result here; these do: {", ".join(offered)}'
        )
    rows = [row for row in rows if method in (None, row["method"])]
    write_csv(rows, csv_file)
    precise = "{:.6f}".format
    for (name, used), group in groupby(rows, lambda row: (row["product"], row["method"])):
        items = list(group)
        first = items[0]
        remark = " (extrapolated)" if first["extrapolated"] else ""
        say(
            f"\n{name}, {used}: from {first['system_now']:.6f} to"
            f" {first['system_allocated']:.6f} at age {at:g}{remark}"
        )
        columns = {
            "item": str,
            "reliability": precise,
            "allocated": precise,
            "hazard_factor": number,
        }
        if changed := [row for row in items if abs(row["allocated"] - row["reliability"]) > 1e-12]:
            show(
                changed, columns | ({"spares": number, "cost": money} if used == "cheapest" else {})
            )
        else:
            say("The target is met already.")


def what_if(
    project: ProjectFolder,
    halve: Annotated[Names, typer.Option(metavar="COMPONENT", help="Halve its failures.")] = None,
    scale: Annotated[
        Names, typer.Option(metavar="COMPONENT=FACTOR", help="Multiply its hazard.")
    ] = None,
    remove_mode: Annotated[
        Names, typer.Option(metavar="COMPONENT=MODE", help="Remove its early or late mode.")
    ] = None,
    duplicate: Annotated[
        Names, typer.Option(metavar="COMPONENT", help="Put a spare in parallel.")
    ] = None,
    product: Product = None,
    as_of: AsOf = None,
    csv_file: Csv = None,
) -> None:
    """Show what a change of design does to reliability, claims and cost."""
    from warranty.systems.marts.what_if import add_what_ifs

    check_target(csv_file, project)
    scenario = {
        "halve": halve or [],
        "scale": named_values("--scale", scale, "0.5"),
        "remove_mode": named_values("--remove-mode", remove_mode, "early"),
        "duplicate": duplicate or [],
    }
    if not any(scenario.values()):
        raise RefusedInput("what-if needs a change: --halve, --scale, --remove-mode or --duplicate")
    rows = _ask(
        project, as_of, add_what_ifs, "what_if", {"this change": scenario | {"product": product}}
    )
    write_csv(rows, csv_file)
    moves: dict[str, Callable[[Any], str]] = {
        "reliability": "{:.6f}".format,
        "claims_per_unit": number,
        "cost_per_unit": money,
    }
    say_table(
        ["product", "age", *(name.replace("_", " ") for name in moves)],
        [
            [
                row["product"],
                number(row["age"]) + ("*" if row["extrapolated"] else ""),
                *(
                    None
                    if row[key] is None
                    else f"{format_(row[f'{key}_before'])} -> {format_(row[key])}"
                    for key, format_ in moves.items()
                ),
            ]
            for row in rows
        ],
    )
    if any(row["extrapolated"] for row in rows):
        say("* Extrapolated past the oldest age observed.")


def _ask(folder: Path, as_of: str | None, result: "Result", key: str, value: Any) -> list[Row]:
    """Answer as a run would, were `value` what the settings have under `key`."""
    from warranty.settings import load_project

    project = load_project(folder, as_of, {key: value})
    return ask(project, result, key, "no system here has life models that it applies to")
