"""Every transformation of rows, one model a file. Installed as `warranty_sql`."""
