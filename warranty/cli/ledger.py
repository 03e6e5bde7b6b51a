"""`roll-forward`: the reserve's movement since the last closing date."""

from typing import Annotated, Any

import typer

from warranty.cli.answers import Csv, Row, ask, check_target, named_values, write_csv
from warranty.cli.options import AsOf, ProjectFolder
from warranty.cli.terminal import say, say_table
from warranty.errors import RefusedInput

# Each line of the note to the accounts, its column, and the sign that it is shown with.
_LINES = (
    ("Opening reserve", "opening", 1),
    ("Warranties issued", "issued", 1),
    ("Claims paid", "paid", -1),
    ("Change of estimate", "change_of_estimate", 1),
    ("Closing reserve", "closing", 1),
)
_CAUSES = {
    "claims against expectation": "from_claims",
    "outlook": "from_outlook",
    "cost of a claim": "from_cost",
    "booked against refitted": "from_booking",
    "in all": "change_of_estimate",
}
_MOST_COMPONENTS = 10


def roll_forward(
    project: ProjectFolder,
    since: Annotated[
        str | None,
        typer.Option(
            "--from", metavar="DATE", help="The last closing date. Default: [ledger] from."
        ),
    ] = None,
    opening: Annotated[
        list[str] | None,
        typer.Option(
            metavar="AMOUNT", help="The reserve booked then; with several, PRODUCT=AMOUNT for each."
        ),
    ] = None,
    as_of: AsOf = None,
    csv_file: Csv = None,
) -> None:
    """Show how the reserve has moved since the last closing date, and why."""
    from warranty.forecast.marts.roll_forward import add_roll_forward
    from warranty.settings.load import load_project, parse_day

    check_target(csv_file, project)
    own = load_project(project).settings.ledger
    if since is None and own.since is None:
        raise RefusedInput("roll-forward needs the last closing date: --from 2025-12-31")
    ledger: dict[str, Any] = {"from": own.since, "opening": own.opening}
    if since is not None and since != str(own.since):
        # What was booked belongs to its own date.
        ledger = {"from": parse_day("--from", since)}
    if opening:
        ledger["opening"] = _amounts(opening)
    loaded = load_project(project, as_of, {"ledger": ledger})
    lacking = "no product has a reserve, or the last closing date is not before the as-of date"
    rows = ask(loaded, add_roll_forward, "roll_forward", lacking)
    write_csv(rows, csv_file)

    totals = [row for row in rows if row["component"] is None]
    opened = totals[0]["opened"] or f"period {totals[0]['opened_number']}"
    currency = f", in {loaded.settings.costs.currency}" if loaded.settings.costs.currency else ""
    say(f"The reserve for units sold, since the end of {opened}{currency}:\n")
    _show_lines(totals)
    say("\nThe change of estimate, by component:\n")
    _show_causes([row for row in rows if row["component"] is not None])


def _amounts(given: list[str]) -> float | dict[str, float]:
    def amount(text: str) -> float:
        try:
            return float(text)
        except ValueError:
            raise RefusedInput(f'--opening: "{text}" is no amount; write it as 12500.50') from None

    if len(given) == 1 and "=" not in given[0]:
        return amount(given[0])
    return {name: amount(text) for name, text in named_values("--opening", given, "12500").items()}


def _show_lines(totals: list[Row]) -> None:
    if len(totals) > 1:
        sums = {column: sum(row[column] for row in totals) for _, column, _ in _LINES}
        totals = [*totals, sums | {"product": "all products"}]
    say_table(
        ["product", *(words.lower() for words, _, _ in _LINES)],
        [
            [row["product"], *(_cents(sign * row[column]) for _, column, sign in _LINES)]
            for row in totals
        ],
    )


def _show_causes(rows: list[Row]) -> None:
    causes = {words: name for words, name in _CAUSES.items() if any(row[name] for row in rows)}
    ranked = sorted(rows, key=lambda row: -abs(row["change_of_estimate"]))
    say_table(
        ["product", "component", *causes],
        [
            [row["product"], row["component"], *(_cents(row[name]) for name in causes.values())]
            for row in ranked[:_MOST_COMPONENTS]
        ],
    )
    if len(rows) > _MOST_COMPONENTS:
        say(f"These are the {_MOST_COMPONENTS} largest of {len(rows):,}; --csv writes them all.")


def _cents(amount: float) -> str:
    return f"{amount + 0.0:,.2f}"
