"""From staged rows to products: judge the claims, set each product's clock, and count the cells."""

from warranty.derive.core import build_core
from warranty.derive.ledger import known_at_opening, with_openings
from warranty.derive.products import load_products
from warranty.settings import Settings
from warranty.study.product import Product
from warranty.warehouse.connection import Connection


def derived(connection: Connection, settings: Settings) -> list[Product]:
    """Build `core` from `staging`, and return what each product's analysis is given."""
    earlier = known_at_opening(connection, settings)
    products = load_products(connection, settings, build_core(connection, settings))
    return with_openings(products, earlier, settings.ledger)
