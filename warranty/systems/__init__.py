"""From components to a system: block diagrams, importance and allocation. Pure functions."""
