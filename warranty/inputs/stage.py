"""From `raw` to `staging`: settle what no single file can, and check the inputs as a whole."""

import json
from typing import Any

from warranty.inputs.attributes import missing_attributes
from warranty.inputs.between_files import columns_in_some_files, mixed_periods, unused_patterns
from warranty.inputs.causes import causes_of_rows
from warranty.inputs.currency import create_rates
from warranty.inputs.dates.labels import widen_labels
from warranty.inputs.doubts import doubts_as_notices
from warranty.inputs.leading_zeros import match_keys
from warranty.inputs.many_components import check_component_count
from warranty.inputs.names import create_names
from warranty.inputs.recipe import Recipe
from warranty.inputs.running_totals import settle_running_totals
from warranty.inputs.schema import INPUTS
from warranty.inputs.states import create_states
from warranty.inputs.views import correct_views, create_empty_view, create_view
from warranty.inputs.wanted import unmatched_values, withdrawn_claims
from warranty.notices import Notice
from warranty.settings import Settings
from warranty.warehouse.connection import Connection, fetch_rows, run_sql, set_variables
from warranty.warehouse.models import run_models

File = dict[str, Any]  # A row of `raw.files`.


def stage(connection: Connection, settings: Settings) -> tuple[list[Notice], list[str]]:
    """Build `staging`, in memory. Return the notices and the causes of refusal."""
    files = fetch_rows(connection, "from raw.files order by input, file")
    for file in files:
        file["reading"] = json.loads(file["reading"])
    notices, refusals = _notices_on_reading(files, settings), mixed_periods(files)
    is_numbered = any(d["is_numbered"] for f in files for d in f["reading"]["dates"].values())
    set_variables(connection, is_numbered=is_numbered)
    notices += _create_views(connection, settings, files, is_numbered)
    notices += withdrawn_claims(connection, files)
    notices += create_states(connection, [file for file in files if file["input"] == "life"])
    connection.execute("attach if not exists ':memory:' as staging")
    on_costs, lacking_rates = create_rates(connection, settings.costs, files)
    run_models(connection, "staging/models")
    on_names, too_many = check_component_count(connection, settings.quality.max_components, files)
    on_rows, bad_rows = _judge_bad_rows(connection, settings, files)
    return notices + on_costs + on_names + on_rows, refusals + lacking_rates + too_many + bad_rows


def _notices_on_reading(files: list[File], settings: Settings) -> list[Notice]:
    notices = []
    for file in files:
        how = "; ".join(file["reading"]["notes"])
        message = f"{file['file']} ({file['input']}, {file['rows']:,} rows): {how}."
        notices.append(Notice("note", "reading", message))
    for name in INPUTS:
        own = [file for file in files if file["input"] == name]
        notices += unmatched_values(own, Recipe.of(name, settings))
    notices += doubts_as_notices(files)
    notices += missing_attributes(files, settings.analysis.attributes)
    return [*notices, *columns_in_some_files(files), *unused_patterns(files, settings)]


def _create_views(
    connection: Connection, settings: Settings, files: list[File], is_numbered: bool
) -> list[Notice]:
    """Make the views `named_INPUT`: first with their names settled, then with what those show."""
    run_sql(connection, "staging/ordered_files")
    given = {file["input"] for file in files}
    on_names = create_names(connection, settings, given)
    for spec in INPUTS.values():
        if spec.name in given:
            create_view(connection, spec, corrections=[])
        else:
            create_empty_view(connection, spec)
    keys, on_keys = match_keys(connection, settings, files)
    correct_views(connection, keys)
    periods, on_periods = ([], []) if is_numbered else widen_labels(connection, settings, files)
    if periods:
        correct_views(connection, keys + periods)
    return on_names + on_periods + on_keys + settle_running_totals(connection, settings, files)


def _judge_bad_rows(
    connection: Connection, settings: Settings, files: list[File]
) -> tuple[list[Notice], list[str]]:
    """Refuse the bad rows of every input but claims, unless production may have a few."""
    notices, refusals = [], []
    run_sql(connection, "staging/bad_rows")
    counts = dict(
        connection.execute("select input, count(*) from bad_rows group by all").fetchall()
    )
    for name in (name for name in INPUTS if name in counts):
        count, read = counts[name], sum(f["rows"] for f in files if f["input"] == name)
        lines = causes_of_rows(connection, f"from bad_rows where input = '{name}'")
        if name != "production":
            refusals += lines
        elif count > settings.quality.max_bad_production * read:
            why = (
                "A bad production row changes every rate: mend it, or raise max_bad_production"
                " under [quality]."
            )
            refusals += [*lines, why]
        else:
            message = (
                f"{count:,} production rows were left out, so rates may be too high. The first:"
                f" {lines[0].removesuffix('.')}."
            )
            notices.append(Notice("warning", "bad_production", message))
    return notices, refusals
