"""`init`, `check` and `simulate`: getting a project going."""

from pathlib import Path
from typing import Annotated

import typer

from warranty.cli.options import AsOf, ProjectFolder
from warranty.cli.terminal import say, say_table, showing_progress
from warranty.errors import RefusedInput

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The project folder to write.")]
File = Annotated[str | None, typer.Option(metavar="FILE", help="Your file, or a quoted glob.")]


def init(
    folder: Folder,
    production: File = None,
    claims: File = None,
    components: File = None,
    nevada: File = None,
    life: File = None,
    removals: File = None,
    example: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="Copy heat-pumps, air-conditioner, farm-machine or people-mover."
        ),
    ] = None,
) -> None:
    """Write a commented project, proposing the column mapping for your files."""
    from warranty.inputs.starter import copy_example, start_project

    named = {
        "production": production,
        "claims": claims,
        "components": components,
        "nevada": nevada,
        "life": life,
        "removals": removals,
    }
    given = {name: pattern for name, pattern in named.items() if pattern}
    if example and given:
        raise RefusedInput("--example brings its own files, so it takes no others")
    if example:
        copy_example(example, folder)
        say(f"Copied {example}. Next: warranty run {folder}")
        return
    with showing_progress("Looking at the files"):
        told = start_project(folder, given)
    for line in told:
        say(line)
    say(f"Wrote {folder / 'warranty.toml'}. Set `warranty` in it, then: warranty check {folder}")


def check(project: ProjectFolder, as_of: AsOf = None) -> None:
    """Report how each file is read, and every problem, without fitting."""
    from warranty.runner import questions
    from warranty.settings import load_project

    with showing_progress("Reading the inputs"):
        found = questions.check(load_project(project, as_of))
    for notice in sorted(found.notices, key=lambda each: each["level"]):
        subject = "".join(f"{notice[key]}: " for key in ("product", "component") if notice[key])
        label = "Read" if notice["topic"] == "reading" else f"{notice['level'].capitalize()}:"
        say(f"{label} {subject}{notice['message']}")
    if found.statuses:
        say("")
        say_table(
            ["claim rows", "status"],
            [(f"{row['rows']:,}", row["status"]) for row in found.statuses],
        )
    for row in found.bad_claims:
        if (
            line := f"{row['source_file']}, row {row['source_row']}, {row['reason']}"
        ) not in found.refusals:
            say(f"Set aside: {line}")
    if found.refusals:
        raise RefusedInput("\n".join(found.refusals))
    say("\nReady to run.")


def simulate(
    folder: Folder,
    products: Annotated[int, typer.Option(min=1)] = 3,
    components: Annotated[int, typer.Option(min=1, help="In each product.")] = 8,
    months: Annotated[int, typer.Option(min=1, max=600, help="Of production.")] = 36,
    watched: Annotated[int, typer.Option(min=0, max=600, help="Further months of claims.")] = 0,
    units: Annotated[int, typer.Option(min=1, help="Of each product, each month.")] = 5000,
    warranty: Annotated[int, typer.Option(min=1, help="In months.")] = 24,
    failing: Annotated[
        float,
        typer.Option(
            min=1e-9, max=0.9, help="The share of a typical component that fails in warranty."
        ),
    ] = 0.01,
    two_mode_share: Annotated[float, typer.Option(min=0, max=1, help="Of the components.")] = 0.25,
    sales_lag: Annotated[float, typer.Option(min=0, help="Its mean, in months.")] = 0,
    reporting_delay: Annotated[float, typer.Option(min=0, help="Its mean, in months.")] = 0,
    usage_limit: Annotated[
        float, typer.Option(min=0, help="In km; the median unit runs 1,500 a month.")
    ] = 0,
    bad_batches: Annotated[
        int,
        typer.Option(
            min=0, help="Components of each product with a build month at four times the rate."
        ),
    ] = 0,
    untidy: Annotated[
        str, typer.Option(metavar="KIND", help="Such as lots, design-fix, season or varied.")
    ] = "tidy",
    shared_calendar: Annotated[
        bool,
        typer.Option("--shared-calendar", help="A product's components share seasons and shocks."),
    ] = False,
    inflation: Annotated[float, typer.Option(min=-0.5, help="Of costs, a year.")] = 0,
    cost_growth: Annotated[
        float, typer.Option(min=-0.9, help="Of a claim's cost, over the ages of the warranty.")
    ] = 0,
    daily: Annotated[bool, typer.Option("--daily", help="Date by day, not by month.")] = False,
    serials: Annotated[
        bool, typer.Option("--serials", help="List every unit by its serial number.")
    ] = False,
    attributes: Annotated[
        int,
        typer.Option(min=0, max=5, help="How many of supplier, plant, dealer, shift and region."),
    ] = 0,
    dealers: Annotated[int, typer.Option(min=1)] = 40,
    bad_suppliers: Annotated[
        int,
        typer.Option(
            min=0, help="Components of each product of which one supplier's fail twice as often."
        ),
    ] = 0,
    seed: Annotated[int, typer.Option(min=0)] = 0,
) -> None:
    """Write a simulated project of known truth."""
    plan = {name: value for name, value in locals().items() if name != "folder"}
    from warranty.simulation.project import Simulation, simulate

    with showing_progress("Simulating"):
        claims = simulate(folder, Simulation(**plan))
    say(
        f"Simulated {products * months * units:,} units and {claims:,} claims. Next: warranty"
        f" run {folder}"
    )
