"""One product's analysis: the statistics put together, and their results as mart rows."""
