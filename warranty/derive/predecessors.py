"""Give each product the predecessor that its `like` names."""

from dataclasses import replace

from warranty.errors import RefusedInput, located
from warranty.settings.section import name_key
from warranty.study.product import Product
from warranty.words import listing


def with_predecessors(products: list[Product]) -> list[Product]:
    """Return the products, each holding its predecessor, so that any worker can analyse it.

    Raises:
        RefusedInput: If a `like` names no product, or leads back to its own.
    """
    by_name = {name_key(product.name): product for product in products}

    def linked(product: Product, successors: list[str]) -> Product:
        if (like := product.settings.overrides_of(product.name).like) is None:
            return product
        key, chain = f"products.{product.name}.like", [*successors, product.name]
        if (predecessor := by_name.get(name_key(like))) is None:
            names = listing([each.name for each in products])
            cause = f'{key}: no product is named "{like}"; there are {names}'
            raise RefusedInput(located(cause, "warranty.toml"))
        if predecessor.name in chain:
            circle = " is like ".join([*chain, predecessor.name])
            raise RefusedInput(located(f"{key}: goes in a circle: {circle}", "warranty.toml"))
        return replace(product, predecessor=linked(predecessor, chain))

    return [linked(product, []) for product in products]
