"""The evidence, and the choice among it, as mart rows."""
