"""The DuckDB warehouse: its marts, history and format, and how a run replaces it safely."""
