"""The HTML report, and the summary that heads it. Both read the warehouse alone."""
