"""Example projects. Installed as `warranty_data`."""
