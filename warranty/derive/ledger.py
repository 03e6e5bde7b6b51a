"""Give each product its opening: what was known of it at the last closing date."""

from dataclasses import replace
from typing import NoReturn

from warranty.derive.as_of import day_of
from warranty.derive.earlier import known_on
from warranty.errors import RefusedInput
from warranty.settings import Settings
from warranty.settings.costs import Ledger
from warranty.settings.section import name_key
from warranty.study.product import Opening, Product
from warranty.warehouse.connection import Connection, fetch_value
from warranty.words import listing


def known_at_opening(connection: Connection, settings: Settings) -> dict[str, Product]:
    """Return the products that were in the field at `[ledger] from`, by name.

    Call it before today's `core` is built, as it builds that of the earlier day.
    """
    since = settings.ledger.since
    if since is None or not fetch_value(connection, "select exists (from staging.production)"):
        return {}
    day = day_of("ledger.from", since, fetch_value(connection, "select getvariable('is_numbered')"))
    found = {each.name: each for each in known_on(connection, settings, day)}
    # Claims dated by month cannot be cut inside one, so they open at the end of the one before.
    whole_days = {
        name: each.field.clock.last_whole_day for name, each in found.items() if each.field
    }
    for earlier in set(whole_days.values()) - {day}:
        found = {name: each for name, each in found.items() if whole_days[name] != earlier}
        then = known_on(connection, settings, earlier)
        found |= {each.name: each for each in then if whole_days.get(each.name) == earlier}
    return found


def with_openings(
    products: list[Product], earlier: dict[str, Product], ledger: Ledger
) -> list[Product]:
    """Return the products, each in the field with its opening.

    Raises:
        RefusedInput: If the date lies before the claims, or the amounts name no product.
    """
    if ledger.since is None:
        return products
    booked = _booked(ledger, [each.name for each in products if each.field])

    def opened(product: Product) -> Product:
        if product.field is None or ledger.since is None:
            return product
        clock, then = product.field.clock, earlier.get(product.name)
        day = day_of("ledger.from", ledger.since, clock.is_numbered)
        if day >= clock.as_of:
            return product  # The night after the books close must still run.
        was_built = product.field.cells.built.min() <= clock.period(day, clock.period_kind)
        if was_built and clock.claims_from is not None and day < clock.claims_from:
            first = clock.as_setting(clock.claims_from)
            _refuse("from", f"must not be before claims_from, {first}: what was paid is unknown")
        day = then.field.clock.as_of if then and then.field else day
        return replace(product, opening=Opening(day, then, booked.get(name_key(product.name))))

    return [opened(product) for product in products]


def _booked(ledger: Ledger, products: list[str]) -> dict[str, float]:
    if ledger.opening is None or not products:
        return {}
    if not isinstance(ledger.opening, dict):
        if len(products) > 1:
            _refuse(
                "opening", f"needs an amount for each product, as there are {listing(products)}"
            )
        return {name_key(products[0]): ledger.opening}
    known = set(map(name_key, products))
    if unknown := [name for name in ledger.opening if name_key(name) not in known]:
        _refuse("opening", f'no product is named "{unknown[0]}"; there are {listing(products)}')
    return {name_key(name): amount for name, amount in ledger.opening.items()}


def _refuse(key: str, cause: str) -> NoReturn:
    raise RefusedInput(f"ledger.{key}: {cause}")
