"""Dates: what one text could mean, what a whole column does mean, and days that label periods."""
