"""From staged rows to life tables: the SQL in `sql/core/`, and what the statistics get of it."""
