"""Claims to come, and what they will cost. Pure functions.

A component's claims are projected from its effects (`with_effects`) or, where it has none, from
its life model alone (`pooled`). Either gives a `Projection`, which `outcome` prices and sums.
"""
