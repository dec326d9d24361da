"""Units of series: their names, and the one conversion to the unit of a field."""
