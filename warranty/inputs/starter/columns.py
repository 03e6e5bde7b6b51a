"""Hold a file's headers against their contents, and guess at the columns that no header names."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from statistics import median

from warranty.inputs.header import header_key, match_columns
from warranty.inputs.recipe import Recipe
from warranty.inputs.schema import Column, Input
from warranty.inputs.starter.contents import Contents
from warranty.inputs.starter.template import Setting
from warranty.inputs.synonyms import synonyms

# How alike a header must be to one of a column's names. Short names are alike by chance.
_SHORT_NAME = 5
_LIKE_A_SHORT_NAME, _LIKE_A_LONG_NAME, _HOLDS_A_LONG_NAME = 0.85, 0.75, 0.8
# Names that differ in more of the rows than this are descriptions or ids.
_MOST_VARIETY_OF_NAMES = 0.9
_A_GUESS = "A guess, from its {}: take the # away if it is right."


@dataclass(frozen=True)
class Sample:
    input: Input
    columns: list[Contents]

    @property
    def table(self) -> str:
        return f"columns.{self.input.name}"

    def corrections(self, recipe: Recipe) -> list[Setting]:
        """Return the settings that keep a column from being read for its header alone."""
        positions, _ = match_columns([each.header for each in self.columns], recipe)
        spare = [each for index, each in enumerate(self.columns) if index not in positions.values()]
        settings = []
        for column in self.input.columns:
            if column.name not in positions:
                continue
            found = self.columns[positions[column.name]]
            if (misfit := self._misfit(found, column)) is None:
                continue
            reason = f'Column "{found.header}" {misfit}.'
            names = set(map(header_key, synonyms(self.input.name, column.name)))
            named = [
                each for each in self._fitting(column, spare) if header_key(each.header) in names
            ]
            if len(named) == 1:
                settings.append(Setting(self.table, column.name, named[0].header, reason))
                # As in "Month, Produced", where our name for the date heads the number of units.
                if column.name == "produced" and self._lacks_units(positions) and found.are_counts:
                    settings.append(Setting(self.table, "units", found.header, "They are counts."))
            elif not self._is_needed(column.name, positions):
                settings.append(Setting(self.table, column.name, "", reason))
        return settings

    def vetted(self, setting: Setting) -> Setting:
        """Return a proposed setting; as a comment, if it names a column that does not fit."""
        for column in self.input.columns:
            for found in self.columns:
                is_meant = (self.table, column.name, found.header) == (
                    setting.table,
                    setting.key,
                    setting.value,
                )
                if is_meant and (misfit := self._misfit(found, column)):
                    reason = f'Column "{found.header}" {misfit}, so it is not read.'
                    return replace(setting, value="", reason=reason)
        return setting

    def guesses(self, recipe: Recipe) -> list[Setting]:
        """Return guesses for a file that lacks a needed column: by header, else by contents."""
        positions, _ = match_columns([each.header for each in self.columns], recipe)
        taken = {self.columns[index].header for index in positions.values()}
        settings = self.optional_guesses({*positions, *recipe.headers}, taken)
        found = {*positions, *(setting.key for setting in settings)}
        taken |= {setting.value for setting in settings}
        for column in self.input.columns:
            if column.name in found or not self._is_needed(column.name, found):
                continue
            spare = [each for each in self.columns if each.header and each.header not in taken]
            guess = self._by_contents(column, spare)
            reason = _A_GUESS.format("contents") if guess else "Needed: fill in your header."
            settings.append(Setting(self.table, column.name, guess, reason, is_active=False))
            found.add(column.name)
            taken.add(guess)
        return settings

    def optional_guesses(self, found: Collection[str], taken: Collection[str]) -> list[Setting]:
        """Return guesses from the headers that are like our names, where their contents fit."""
        spare = [each for each in self.columns if each.header not in taken]
        pairs = [
            (likeness, column.name, each.header)
            for column in self.input.columns
            if column.name not in found
            for each in self._fitting(column, spare)
            if (likeness := self._likeness(each.header, column.name))
        ]
        guessed: dict[str, str] = {}
        for _, name, header in sorted(pairs, reverse=True):
            if name not in guessed and header not in guessed.values():
                guessed[name] = header
        reason = _A_GUESS.format("header")
        return [Setting(self.table, *pair, reason, is_active=False) for pair in guessed.items()]

    def _misfit(self, found: Contents, column: Column) -> str | None:
        has_dates = any(each.are_dates and not each.are_numbers for each in self.columns)
        return found.misfit(column.name, column.kind, has_dates)

    def _fitting(self, column: Column, among: list[Contents]) -> list[Contents]:
        fitting = [each for each in among if each.texts and not self._misfit(each, column)]
        if column.kind in ("name", "code", "text"):
            fitting = [each for each in fitting if each.are_numbers or not each.are_dates]
        if column.kind == "name" and self.input.name == "claims":
            fitting = [each for each in fitting if (each.variety or 0) <= _MOST_VARIETY_OF_NAMES]
        return fitting

    def _is_needed(self, name: str, found: Collection[str]) -> bool:
        """Say whether the file would be refused without a column, given the others found."""
        required = [(column.name,) for column in self.input.columns if column.required]
        groups = (*required, *self.input.either, *self.input.needed_headers)
        return any(name in group and not (set(group) - {name}) & set(found) for group in groups)

    def _lacks_units(self, found: Collection[str]) -> bool:
        return self.input.name in ("production", "nevada") and "units" not in found

    def _by_contents(self, column: Column, spare: list[Contents]) -> str:
        """Return the only header whose contents fit; of several dates, the first or the last."""
        fitting = self._fitting(column, spare)
        if column.kind == "date":
            dated = [each for each in fitting if each.are_dates and not each.are_numbers]
            dated.sort(key=lambda each: median(each.days))
            fitting = dated[:1] if column.name == "produced" else dated[-1:]
        elif column.kind == "name":
            fitting = [each for each in fitting if not each.are_numbers]
        return fitting[0].header if len(fitting) == 1 else ""

    def _likeness(self, header: str, column: str) -> float:
        """Return how like a header is to the likest of a column's names; 0 if hardly at all."""
        key, best = header_key(header), 0.0
        for name in map(header_key, (column, *synonyms(self.input.name, column))):
            best = max(best, SequenceMatcher(None, name, key).ratio())
            if len(name) > _SHORT_NAME and name in key:
                best = max(best, _HOLDS_A_LONG_NAME)
        least = _LIKE_A_LONG_NAME if len(column) > _SHORT_NAME else _LIKE_A_SHORT_NAME
        return best if best >= least else 0.0
