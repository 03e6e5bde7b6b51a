"""Life tables, the distributions fitted to them, and checks of those fits. Pure functions."""
