"""Problems and plans as sheets: a workbook, a folder of CSV files, or DataFrames.

Every source becomes grids of cells (`sources`). A grid becomes a table with named columns (`sheet`), whose
cells are read as people write them (`cells`). `placement` says where each field stands, and `problem_in` puts the
tables together.
"""
