"""What refuses a run once its claims are judged: too many bad ones, or names that match nothing."""

from collections.abc import Iterable, Iterator
from difflib import get_close_matches

from warranty.errors import located
from warranty.notices import Notice
from warranty.settings import Settings
from warranty.settings.section import name_key
from warranty.warehouse.connection import Connection, fetch_rows, sql_text

# Rows of other times than the claims cover say nothing of the export's quality.
_OUT_OF_TIME = {"after_as_of", "before_claims_from"}


def too_many_bad_claims(connection: Connection, settings: Settings) -> list[str]:
    most, statuses = settings.quality.max_bad_claims, fetch_rows(connection, "from core.statuses")

    def total(measure: str, *counted: str) -> int:
        return round(sum(row[measure] for row in statuses if row["status"] in counted))

    if most < 1 and (unmatched := total("rows", "no_production")) > 1 and not total("rows", "used"):
        (row,) = fetch_rows(
            connection, "from core.claims where status = 'no_production' order by claim_key limit 1"
        )
        return [
            located(row["reason"], row["source_file"], row["source_row"]),
            f"No claim can be used, and {unmatched:,} match no production. Check the products'"
            " names, and that serials have kept their leading zeros.",
        ]
    # One row of an aggregated export can stand for most of the claims.
    for measure, noun in (("rows", "claim rows"), ("claims", "claims")):
        bad = total(measure, "invalid", "unmapped")
        read = total(measure, *{row["status"] for row in statuses} - _OUT_OF_TIME)
        if bad > most * read:
            rows = fetch_rows(connection, sql_text("core/queries/bad_claims"))
            lines = [f"{r['source_file']}, row {r['source_row']}, {r['reason']}" for r in rows]
            if more := total("rows", "invalid", "unmapped") - len(rows):
                lines.append(f"... and {more:,} more")
            return [
                *lines,
                f"{bad:,} of {read:,} {noun} ({bad / read:.1%}) are invalid or unmapped, past the"
                f" {most:.1%} that max_bad_claims under [quality] allows.",
            ]
    return []


def two_sources(connection: Connection) -> list[str]:
    both = fetch_rows(
        connection,
        """select component, min(source_file) as file, min(source_row) as row
        from staging.life join core.components using (product, component)
        where from_claims group by component order by component""",
    )
    cause = '"{}" has claims too; a component takes claims or a ready life table, not both'
    return [located(cause.format(r["component"]), r["file"], r["row"], "component") for r in both]


def check_names(connection: Connection, settings: Settings) -> tuple[list[Notice], list[str]]:
    """Find the names in the settings that match nothing.

    A question about such a name is refused. Overrides only warn: a part may have had no claim yet.
    """
    known = {
        kind: {
            name_key(name): name
            for (name,) in connection.execute(
                f"select {kind} from core.{kind}s order by all"
            ).fetchall()
        }
        for kind in ("product", "component")
    }

    def unknown(kind: str, names: Iterable[str | None]) -> Iterator[str]:
        for name in (name for name in names if name and name_key(name) not in known[kind]):
            nearest = get_close_matches(name_key(name), known[kind], n=1, cutoff=0)
            yield f'no {kind} is named "{name}"' + "".join(
                f'; the nearest is "{known[kind][key]}"' for key in nearest
            )

    notices = [
        Notice("warning", "unknown_name", f"A table under [{kind}s] has no effect: {cause}.")
        for kind, names in (("product", settings.products), ("component", settings.components))
        for cause in unknown(kind, names)
    ]
    scenarios, goal, state = settings.what_if.values(), settings.allocation, settings.in_service
    asked = (
        ("what_if", "product", [each.product for each in scenarios]),
        ("what_if", "component", [name for each in scenarios for name in each.components]),
        ("allocation", "product", [goal.product] if goal else []),
        ("in_service", "component", state.replaced if state else []),
    )
    return notices, [
        f"{table}: {cause}" for table, kind, names in asked for cause in unknown(kind, names)
    ]
