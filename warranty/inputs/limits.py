"""Sizes past which a file is refused at once. All are far above real use."""

MAX_LINE_BYTES = 1_000_000
MAX_COLUMNS = 2_000
MAX_WORKBOOK_BYTES = 500_000_000  # Unpacked.
MAX_SHEET_CELLS = 20_000_000  # Last row times last column.
# A gzip or zip file may unpack to this size, or to this many times its own, whichever is more.
MAX_UNPACKED_BYTES = 500_000_000
MAX_UNPACKED_RATIO = 100
