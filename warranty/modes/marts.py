"""The rows of a component with several modes: their fits, and each step of the heuristic."""

import numpy as np

from warranty.modes.falcetta import Split
from warranty.modes.separation import Separation
from warranty.study.rows import Rows

_MAX_LISTED_AGES = 200


def add_modes(name: str, found: Separation, third_mode_p_value: float | None, rows: Rows) -> None:
    if found.count == 1:
        return
    joint, splits = found.test.joint, found.splits
    numbers = list(range(1, found.count + 1))
    # Each mode has the age that parts it from the next; the last, from the one before.
    ages = [split.split_at for split in (*splits, splits[-1])] if splits else None
    rows.add(
        "mode_fits",
        component=name,
        method="joint",
        mode=numbers,
        failures=joint.failures.tolist(),
        fraction=[joint.fraction if number == 1 else 1.0 for number in numbers],
        shape=joint.shapes.tolist(),
        scale=joint.scales.tolist(),
        split_at=ages,
        log_likelihood=joint.log_likelihood,
        third_mode_p_value=third_mode_p_value,
    )
    if not splits:
        return
    rows.add(
        "mode_fits",
        component=name,
        method="falcetta",
        mode=numbers,
        failures=[table.failures for table in found.groups],
        fraction=1.0,
        shape=[fit and fit.shape for fit in found.group_fits],
        scale=[fit and fit.scale for fit in found.group_fits],
        split_at=ages,
        log_likelihood=[fit and fit.log_likelihood for fit in found.group_fits],
    )
    for number, split in enumerate(splits, 1):
        _add_steps(name, number, split, found.is_given, rows)


def _add_steps(name: str, number: int, split: Split, is_given: bool, rows: Rows) -> None:
    key, classes = {"component": name, "split": number}, split.classes
    rows.add(
        "mode_splits",
        split_at=split.split_at,
        is_given=is_given,
        class_width=classes.width,
        failures_before=split.failures_before,
        rate=split.rate,
        early_shape=split.early_mode.shape,
        early_scale=split.early_mode.scale,
        share_before=split.share_before,
        early_total=split.early_total,
        failures_moved=split.moved_counts.sum(),
        **key,
    )
    rows.add(
        "mode_split_classes",
        age_from=classes.age_to - classes.width,
        age_to=classes.age_to,
        failures=classes.failures,
        at_risk=classes.at_risk,
        hazard=classes.hazard,
        **key,
    )
    listed = split.simulated_ages[:: len(split.simulated_ages) // _MAX_LISTED_AGES + 1]
    rows.add("mode_split_ages", kind="simulated", age=listed, failures=np.ones(len(listed)), **key)
    rows.add(
        "mode_split_ages", kind="moved", age=split.moved_ages, failures=split.moved_counts, **key
    )
