"""Simulated fleets of known truth."""
