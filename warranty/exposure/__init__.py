"""True exposure: sales lag, reporting delay and usage, each ending in a life table."""
