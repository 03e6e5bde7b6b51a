"""Stop a column of free text or of serial numbers from being fitted, name by name, in silence."""

import logging
from collections.abc import Mapping, Sequence
from typing import Any

from warranty.errors import located
from warranty.notices import Notice
from warranty.warehouse.connection import Connection, fetch_rows, sql_text

# More components than one product is likely to have.
SUSPECT_COMPONENTS = 2_000
_REMEDY = (
    "If it holds descriptions, serial numbers or ids, name the right column under [columns], or map"
    " its values to components with a `components` input."
)


def check_component_count(
    connection: Connection, most: int | None, files: Sequence[Mapping[str, Any]]
) -> tuple[list[Notice], list[str]]:
    """Return a warning for each product of very many components, or a refusal past `most`."""
    if most is None and sum(file["rows"] for file in files) < SUSPECT_COMPONENTS:
        return [], []
    products = fetch_rows(connection, sql_text("staging/component_counts"))
    headers = {file["file"]: file["reading"]["columns"] for file in files}

    def at_its_column(product: Mapping[str, Any], cause: str) -> str:
        file, column = product["place"]["source_file"], product["place"]["named_by"]
        return located(cause, file, column=headers[file].get(column, column))

    total = sum(product["components"] for product in products)
    if most is not None and total > most:
        cause = (
            f"brings the project to {total:,} components, past the {most:,} that max_components"
            f" under [quality] allows. {_REMEDY}"
        )
        return [], [at_its_column(products[0], cause)]
    notices = []
    for product in products:
        if product["components"] >= SUSPECT_COMPONENTS:
            cause = (
                f"gives one product {product['components']:,} components, and fitting each will"
                f" take long. {_REMEDY} To have such a run refused, set max_components under"
                " [quality]."
            )
            message = at_its_column(product, cause)
            # The summary comes only after the fits.
            logging.getLogger("warranty").warning("Warning: %s", message)
            notices.append(Notice("warning", "many_components", message, product["product"]))
    return notices, []
