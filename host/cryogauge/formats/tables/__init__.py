"""Any table, from lines of text or a sheet to checked columns of numbers and dates."""
