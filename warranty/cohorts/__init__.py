"""Build and calendar periods compared: claims by months in service, and alerts."""
