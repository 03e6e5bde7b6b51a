"""True exposure: from cells to life tables, allowing for waits, usage and late records."""
