"""Go back to an earlier day: what was known then, and what has come since."""

from warranty.derive.core import build_cells
from warranty.derive.products import load_products, pieces
from warranty.forecast.arrivals import Arrivals
from warranty.settings import Settings
from warranty.study.product import Product
from warranty.warehouse.connection import Connection, sql_text


def known_on(connection: Connection, settings: Settings, day: int) -> list[Product]:
    """Return the products that were in the field on that day, with the claims known by then.

    This builds `core` anew. An early part of a project is neither refused nor warned of.
    """
    unsliced = settings.analysis.model_copy(update={"attributes": []})
    settings = settings.model_copy(update={"analysis": unsliced})
    products = load_products(connection, settings, build_cells(connection, settings, day)[0])
    return [
        product
        for product in products
        if product.field and (product.field.clock.claims_from or day) <= day
    ]


def load_arrivals(connection: Connection) -> dict[tuple[str, str | None], Arrivals]:
    """Return the first failures of each product and component (None: all)."""
    found = pieces(connection, sql_text("core/queries/arrivals"), "product", "component")
    return {
        (product, component or None): Arrivals(**columns)
        for (product, component), columns in found.items()
    }
