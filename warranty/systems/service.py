"""A system in service: which components an overhaul replaces, and how much of the time it works."""

from dataclasses import dataclass

from warranty.life.summary import mean_life
from warranty.notices import Notice, unused_setting
from warranty.settings.design import InService
from warranty.study.study import ComponentModel, Study
from warranty.systems.system import System


@dataclass(frozen=True)
class Repairable:
    modelled: ComponentModel
    mean_life: float  # Of one copy.
    repair_time: float

    @property
    def availability(self) -> float:
        return 1 - self.repair_time / (self.mean_life + self.repair_time)


def replaced_components(
    study: Study, system: System, state: InService
) -> tuple[list[str], list[Notice]]:
    """Return the product's components that the overhaul names, and warn where it renews none."""
    replaced = sorted(each.name for name in state.replaced if (each := study.named(name)))
    notices = []
    for name in replaced:
        holders = [element for element in system.elements if name in element.components]
        if not holders:
            why = "it is not in the system"
        elif not all(element.components <= set(replaced) for element in holders):
            why = "a standby block is renewed only if all its components are replaced"
        else:
            continue
        notices.append(unused_setting(["[in_service] replaced"], why, name))
    return replaced, notices


def repairable_components(study: Study) -> tuple[list[Repairable], list[Notice]]:
    """Return the system's components that have a repair time."""
    in_system = {each.name for each in study.in_system}
    repairable, notices = [], []
    for name, each in study.models.items():
        if (repair_time := each.component.settings.repair_time) is None:
            continue
        if name in in_system:
            repairable.append(Repairable(each, mean_life(each.part), repair_time))
        else:
            notices.append(unused_setting(["repair_time"], "it is not in the system", name))
    if 0 < len(repairable) < len(in_system):
        message = (
            f"{len(in_system) - len(repairable)} components have no repair_time; availability"
            " takes their repairs as instant."
        )
        notices.append(Notice("note", "availability", message))
    return repairable, notices


def system_availability(study: Study, system: System, repairable: list[Repairable]) -> float:
    always = {each.name: 1.0 for each in study.in_system}
    return system.availability(
        always | {each.modelled.name: each.availability for each in repairable}
    )
