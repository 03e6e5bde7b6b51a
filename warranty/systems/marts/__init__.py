"""A product's system as mart rows."""
