"""Propose the settings for one input, by looking at its first file and by trying to read it."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from warranty.errors import RefusedInput
from warranty.inputs.doubts import Doubt
from warranty.inputs.formats import read_sample
from warranty.inputs.header import match_columns
from warranty.inputs.parse import parse_file
from warranty.inputs.raw import create_raw_tables
from warranty.inputs.recipe import Recipe
from warranty.inputs.schema import INPUTS
from warranty.inputs.starter.attributes import is_likely_attribute
from warranty.inputs.starter.columns import Sample
from warranty.inputs.starter.contents import Contents
from warranty.inputs.starter.ledger import ledger_settings
from warranty.inputs.starter.template import Setting, as_document
from warranty.settings import Settings
from warranty.warehouse.connection import Connection, connect, run_sql

# Settling one doubt can bring the next to light.
_MOST_READINGS = 3
_MOST_LISTED = 30


@dataclass
class Proposal:
    name: str
    file: str
    other_files: int
    headers: list[str] = field(default_factory=list)
    matched: dict[str, str] = field(default_factory=dict)  # By their headers alone.
    chosen: list[Setting] = field(default_factory=list)  # Each for a reason.
    to_settle: list[str] = field(default_factory=list)
    used: set[str] = field(default_factory=set)  # Headers that the reader took, in whatever way.
    attributes: list[str] = field(default_factory=list)

    @property
    def settings(self) -> list[Setting]:
        table = f"columns.{self.name}"
        overruled = {setting.key for setting in self.chosen if setting.table == table}
        plain = [Setting(table, *pair) for pair in self.matched.items() if pair[0] not in overruled]
        return plain + self.chosen

    def columns(self) -> set[str]:
        """Return our columns that were found, or guessed."""
        return {s.key for s in self.settings if s.table == f"columns.{self.name}" and s.value}

    def decided(self) -> set[str]:
        """Return those, and the ones that are left out on purpose."""
        return {s.key for s in self.settings if s.table == f"columns.{self.name}"}

    def comments(self) -> list[str]:
        named = json.dumps([[s.key, s.value] for s in self.settings if s.value], default=str)
        spare = [h for h in self.headers if h and h not in self.used and json.dumps(h) not in named]
        lines = [f"To settle: {cause}" for cause in self.to_settle]
        if spare:
            lines.append("Not used: " + ", ".join(f'"{header}"' for header in spare[:_MOST_LISTED]))
        return lines

    def told(self) -> Iterator[str]:
        mapped = ", ".join(str(setting) for setting in self.settings if not setting.reason)
        others = f" (the first of {self.other_files + 1:,} files)" if self.other_files else ""
        yield f"{self.file}{others}: {mapped or 'no column recognised'}"
        for cause in self.to_settle:
            yield f"  To settle: {cause}"
        for setting in self.chosen:
            yield f"  {setting.told()}"

    def recipe(self) -> Recipe:
        """Without the matched columns: naming one would tell the reader not to doubt it."""
        settings = [setting for setting in self.chosen if setting.is_active]
        return Recipe.of(self.name, Settings.model_validate(as_document(settings)))


def propose(name: str, files: dict[str, Path]) -> Proposal:
    """Return the proposal for the input `name`.

    Raises:
        RefusedInput: If its first file cannot be read, whatever the settings.
    """
    file, path = next(iter(files.items()))
    proposal = Proposal(name, file, len(files) - 1)
    with TemporaryDirectory() as folder, connect(Path(folder) / "trial.duckdb") as connection:
        scratch = Path(folder)
        run_sql(connection, "staging/cells", "staging/files")
        try:
            headers, rows = read_sample(path, file, proposal.recipe(), scratch)
        except RefusedInput as error:
            if "[formats" not in str(error):
                raise
            proposal.to_settle.append(_cause_of(error, file))
            return proposal
        proposal.headers = headers
        columns = [
            Contents.of(connection, header, [row[index] for row in rows])
            for index, header in enumerate(headers)
        ]
        sample = Sample(INPUTS[name], columns)
        proposal.chosen += sample.corrections(proposal.recipe())
        positions, faults = match_columns(headers, proposal.recipe())
        proposal.matched = {column: headers[index] for column, index in positions.items()}

        reading = _settle_doubts(connection, proposal, sample, path, scratch)
        if reading is None and faults:
            proposal.to_settle = faults
            proposal.chosen += sample.guesses(proposal.recipe())
        elif reading is not None:
            _take_columns(proposal, reading)
            proposal.chosen += sample.optional_guesses(proposal.decided(), proposal.used)
            if name == "claims":
                proposal.chosen += ledger_settings(connection, reading)
        if name in ("production", "claims"):
            proposal.attributes = [
                header
                for index, header in enumerate(headers)
                if header not in proposal.used | set(proposal.matched.values())
                and is_likely_attribute(header, [row[index] for row in rows])
            ]
            proposal.used.update(proposal.attributes)
    return proposal


def _settle_doubts(
    connection: Connection, proposal: Proposal, sample: Sample, path: Path, scratch: Path
) -> dict[str, Any] | None:
    """Read the file, adding the settings that its doubts call for. Return how it was last read."""
    reading = None
    for _ in range(_MOST_READINGS):
        recipe = proposal.recipe()
        connection.execute(f"drop table if exists raw.{proposal.name}")
        create_raw_tables(connection, [recipe.input])
        try:
            reading = json.loads(parse_file(connection, path, proposal.file, recipe, 1, scratch)[1])
        except RefusedInput as error:
            proposal.to_settle = [_cause_of(error, proposal.file)]
            return None
        doubts = [Doubt(**doubt) for doubt in reading["doubts"]]
        proposal.to_settle = [f"{_in_words(d)} {d.remedy}" for d in doubts if d.setting is None]
        decided = {(setting.table, setting.key) for setting in proposal.chosen}
        called_for = [Setting.of_line(d.setting, _as_settled(d)) for d in doubts if d.setting]
        new = {(s.table, s.key): s for s in called_for if (s.table, s.key) not in decided}
        if not new:
            break
        proposal.chosen += [sample.vetted(setting) for setting in new.values()]
    return reading


def _take_columns(proposal: Proposal, reading: dict[str, Any]) -> None:
    """Keep the columns as the reader found them: it may have rearranged the table."""
    read = reading["columns"]
    proposal.matched = {name: header for name, header in read.items() if header in proposal.headers}
    # Periods across, and the parts of a date, are no headers of the rearranged table.
    proposal.used = {*proposal.matched.values(), *set(proposal.headers) - set(reading["headers"])}


def _in_words(doubt: Doubt) -> str:
    subject = f'Column "{doubt.column}"' if doubt.column else "The file"
    return f"{subject} {doubt.cause}."


def _as_settled(doubt: Doubt) -> str:
    return f"It settles this doubt: {_in_words(doubt)}"


def _cause_of(error: RefusedInput, file: str) -> str:
    return " ".join(str(error).removeprefix(file).lstrip(",: ").split())
