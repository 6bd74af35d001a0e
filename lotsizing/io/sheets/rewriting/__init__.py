"""Writing a rolled problem into a copy of the user's own workbook."""
