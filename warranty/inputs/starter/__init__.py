"""Write a new project: a commented `warranty.toml` that fits the user's files, or an example."""

import os
from importlib.resources import files
from pathlib import Path

from warranty.errors import RefusedInput
from warranty.inputs.files import find_files
from warranty.inputs.starter.attributes import attribute_settings
from warranty.inputs.starter.proposal import Proposal, propose
from warranty.inputs.starter.template import Setting, as_text
from warranty.inputs.starter.whole import settings_for_all
from warranty.settings.load import FILE_NAME

_BLANK_FILES = {
    "production.csv": "produced,units\n",
    "claims.csv": "claim_id,component,produced,failed,cost\n",
}
_KNOWN_BY_NAME = ("production", "claims", "components", "nevada", "life", "models", "removals")
# A path that climbs further out of the project is written in full.
_MOST_STEPS_UP = 2
# What goes without a column that neither the claims nor production have.
_WITHOUT = {
    "cost": "no reserve. Name it under [columns.claims], or set `cost` under [forecast]",
    "sold": "ages count from production. Set `grace`, or [sales_lag], for the time on the shelf",
    "reported": "claims on their way are missed. If they come late, set [reporting_delay]",
    "claim_id": "a claim that is in two exports counts twice",
    "serial": "a unit's second claim for a part counts as a first failure",
}


def copy_example(name: str, folder: Path) -> None:
    examples = {
        each.name: each for each in files("warranty_data").iterdir() if (each / FILE_NAME).is_file()
    }
    if name not in examples:
        raise RefusedInput(f'--example: "{name}" is none of {", ".join(sorted(examples))}')
    own = (each for each in examples[name].iterdir() if each.is_file())
    _write(folder, {each.name: each.read_text(encoding="utf-8") for each in own})


def start_project(folder: Path, given: dict[str, str]) -> list[str]:
    """Write the project, and return what to tell the user. The files stay where they are."""
    _check_is_free(folder, [FILE_NAME])
    patterns = {name: [_from(folder, path)] for name, path in given.items()} or _found_in(folder)
    if not patterns:
        inputs = [Setting("inputs", name.removesuffix(".csv"), name) for name in _BLANK_FILES]
        _write(folder, {FILE_NAME: as_text(inputs, {}), **_BLANK_FILES})
        return [f"Fill in {' and '.join(_BLANK_FILES)}, or name your own files under [inputs]."]

    settings, proposals = [], {}
    for name, listed in patterns.items():
        found = find_files(Path(), name, [os.path.normpath(folder / each) for each in listed])
        proposals[name] = propose(name, found)
        settings.append(Setting("inputs", name, listed if len(listed) > 1 else listed[0]))
        settings += proposals[name].settings
    folder.mkdir(parents=True, exist_ok=True)  # The files' paths count from it.
    for_all = settings_for_all(folder, settings)
    for_all += attribute_settings(h for each in proposals.values() for h in each.attributes)
    remarks = {f"columns.{name}": proposal.comments() for name, proposal in proposals.items()}
    _write(folder, {FILE_NAME: as_text(settings + for_all, remarks)})
    told = [line for proposal in proposals.values() for line in proposal.told()]
    return told + [setting.told() for setting in for_all] + _not_found(proposals)


def _not_found(proposals: dict[str, Proposal]) -> list[str]:
    """Say what the files lack, and what that costs."""
    if "claims" not in proposals:
        if proposals.keys() <= {"production", "components", "removals"}:
            return ["Not found: no claims, so nothing can be fitted. Name them under [inputs]."]
        if "nevada" in proposals:
            return ["Not found: a chart has no costs, so no reserve. Set `cost` under [forecast]."]
        return []
    lines, present = [], proposals["claims"].columns()
    if "production" in proposals:
        present |= proposals["production"].columns() & {"sold"}
    elif "nevada" not in proposals:
        lines.append("Not found: no production, so no rates. Name it under [inputs].")
    if proposals["claims"].headers:
        lacking = [column for column in _WITHOUT if column not in present]
        lines += [f"Not found: no {column} column, so {_WITHOUT[column]}." for column in lacking]
    return lines


def _from(folder: Path, pattern: str) -> str:
    """Return a path that was given from here as one from the project folder."""
    try:
        relative = Path(os.path.relpath(pattern, folder))
    except ValueError:  # On another drive.
        return Path(pattern).absolute().as_posix()
    is_near = relative.parts.count("..") <= _MOST_STEPS_UP
    return (relative if is_near else Path(pattern).absolute()).as_posix()


def _found_in(folder: Path) -> dict[str, list[str]]:
    """Return the files already in the folder whose names say what they are."""
    found: dict[str, list[str]] = {}
    for path in sorted(folder.glob("[!.~]*")):
        names = [name for name in _KNOWN_BY_NAME if name.removesuffix("s") in path.name.lower()]
        if path.is_file() and len(names) == 1:
            found.setdefault(names[0], []).append(path.name)
    return {name: found[name] for name in _KNOWN_BY_NAME if name in found}


def _check_is_free(folder: Path, names: list[str]) -> None:
    for name in names:
        if (folder / name).exists():
            raise RefusedInput(f"{folder / name}: exists already, and will not be overwritten")


def _write(folder: Path, contents: dict[str, str]) -> None:
    _check_is_free(folder, list(contents))
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in contents.items():
        (folder / name).write_text(text, encoding="utf-8")
