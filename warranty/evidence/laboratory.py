"""Read a component's accelerated test from its rows and settings, and fit it."""

import re
from collections import defaultdict
from dataclasses import dataclass

from warranty.errors import RefusedInput, located, refusal_at
from warranty.evidence.accelerated import TESTED_DISTRIBUTIONS, AcceleratedFit, fit_accelerated
from warranty.life.table import LifeTable
from warranty.notices import Level, Notice
from warranty.study.product import Component, InputRow, Product

_ZERO_CELSIUS = 273.15
# A temperature in kelvin under this is surely in other degrees, and a test under this likely is.
_COLDEST_KELVIN, _COLDEST_USUAL_TEST_KELVIN = 200, 283
# How a column's header says which degrees it holds.
_IN_HEADER = {
    "celsius": r"celsius|centigrade|℃|(°|º|deg(rees?)?|[_ (\[])[ _.]*c[)\]]?$",
    "fahrenheit": r"fahrenheit|℉|(°|º|deg(rees?)?|[_ (\[])[ _.]*f[)\]]?$",
}


@dataclass(frozen=True)
class LaboratoryTest:
    """Arrhenius stresses are in kelvin here, however they were given."""

    acceleration: str
    use_stress: float
    tables: dict[float, LifeTable]  # By stress.
    fit: AcceleratedFit
    notices: tuple[Notice, ...]


def laboratory_test(product: Product, component: Component, rows: list[InputRow]) -> LaboratoryTest:
    own, name = component.settings, component.name
    if own.acceleration is None or own.use_stress is None:
        raise _refused_setting(f"{name}: has test data, so it needs acceleration and use_stress")
    notices: list[Notice] = []
    stresses, use_stress = [row["stress"] for row in rows], own.use_stress
    if own.acceleration == "arrhenius":
        stresses, use_stress, notices = _in_kelvin(product, component, rows, use_stress)
    lives = defaultdict(list)
    for stress, row in zip(stresses, rows, strict=True):
        count = 1 if row["count"] is None else row["count"]
        lives[stress].append((row["age_from"], row["age_to"], count))

    wanted = "weibull" if own.shape else own.distribution or product.settings.analysis.distribution
    distribution = wanted if wanted in TESTED_DISTRIBUTIONS else "weibull"
    try:
        tables = {stress: LifeTable.from_rows(lives[stress]) for stress in sorted(lives)}
        fit = fit_accelerated(tables, own.acceleration, use_stress, distribution, own.shape)
    except ValueError as error:
        raise refusal_at(rows[0], None, f'the test of "{name}" cannot be fitted. {error}') from None

    if wanted != distribution:
        message = (
            f'Its test is fitted as a Weibull: distribution = "{wanted}" does not apply to'
            " tests, which take weibull, exponential or lognormal."
        )
        level: Level = "note" if wanted == "auto" else "warning"
        notices.append(Notice(level, "distribution", message, component=name))
    if product.settings.analysis.estimator != "likelihood":
        message = "Rank regression does not apply to its test, which is fitted by likelihood."
        notices.append(Notice("note", "estimator", message, component=name))
    if fit.coefficient < 0:
        message = "In its test, life rises with stress. Check the data."
        notices.append(Notice("warning", "accelerated_test", message, component=name))
    return LaboratoryTest(own.acceleration, use_stress, tables, fit, tuple(notices))


def _in_kelvin(
    product: Product, component: Component, rows: list[InputRow], use_stress: float
) -> tuple[list[float], float, list[Notice]]:
    """Return the tested temperatures, that of use, and any doubt about their unit."""
    name, stated = component.name, component.settings.temperature_unit
    from_header = None if stated else _unit_in_header(product)
    unit = stated or from_header or "kelvin"
    tested = [_to_kelvin(row["stress"], unit) for row in rows]
    in_use = _to_kelvin(use_stress, unit)

    advice = (
        'an Arrhenius stress is in kelvin: for other degrees, set temperature_unit = "celsius"'
        f' or "fahrenheit" under [components.{name}]'
    )
    if in_use < _COLDEST_KELVIN:
        raise _refused_setting(f"{name}.use_stress: {advice}")
    for row, temperature in zip(rows, tested, strict=True):
        if temperature < _COLDEST_KELVIN:
            raise refusal_at(row, "stress", advice)
    if from_header and in_use > max(tested):
        raise _refused_setting(
            f"{name}.use_stress: {use_stress:g} is hotter than every test. The tests' header says"
            f" {unit.capitalize()}: give use_stress in the same degrees, and name them in"
            " temperature_unit"
        )

    if from_header:
        doubt = f"were read as degrees {unit.capitalize()}, as the column's header says"
    elif not stated and min(tested) < _COLDEST_USUAL_TEST_KELVIN:
        doubt = f"were read as kelvin, which puts a test at {min(tested) - _ZERO_CELSIUS:.0f} °C"
    else:
        return tested, in_use, []
    message = (
        f"Its test's temperatures and its use_stress of {use_stress:g} {doubt}. To settle it, set"
        f' temperature_unit under [components.{name}] to "kelvin", "celsius" or "fahrenheit".'
    )
    return tested, in_use, [Notice("warning", "temperature_unit", message, component=name)]


def _unit_in_header(product: Product) -> str | None:
    """Return the degrees that every header mapped to `stress` names, if they name any."""
    mapped = (product.settings.columns.tests or {}).get("stress") or []
    headers = [mapped] if isinstance(mapped, str) else mapped
    for unit, pattern in _IN_HEADER.items():
        if headers and all(re.search(pattern, header.strip().lower()) for header in headers):
            return unit
    return None


def _to_kelvin(temperature: float, unit: str) -> float:
    if unit == "fahrenheit":
        return (temperature - 32) * 5 / 9 + _ZERO_CELSIUS
    if unit == "celsius":
        return temperature + _ZERO_CELSIUS
    return temperature


def _refused_setting(cause: str) -> RefusedInput:
    return RefusedInput(located(f"components.{cause}", "warranty.toml"))
