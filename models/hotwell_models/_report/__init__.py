"""A `Result` as a page and as a workbook. Both need nothing but the result."""
