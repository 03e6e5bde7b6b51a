"""A run: its stages in order, the batches that it fits, and questions that publish nothing."""
