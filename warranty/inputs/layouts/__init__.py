"""Tables of other shapes, rearranged into one row a record and one column a value."""
