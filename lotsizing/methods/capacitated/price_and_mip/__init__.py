"""Column generation for FS: the parts of Price-and-MIP (Guimarães, Klabjan and Almada-Lobo, section 3)."""
