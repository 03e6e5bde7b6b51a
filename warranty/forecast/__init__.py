"""Claims to come, what they will cost, and alerts. Pure functions."""
