"""How a field is declared: its shape, unit, default, help and headings."""
