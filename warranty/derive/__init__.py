"""From staged rows to cells: the models in `sql/core/`, and what the statistics get of them."""
