"""The cohorts' results as mart rows."""
