"""Evidence other than claims. Each kind ends as an ordinary life model. Pure functions."""
