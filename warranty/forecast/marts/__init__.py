"""Forecasts, reserves and backtests as mart rows."""
