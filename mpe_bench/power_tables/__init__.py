"""Users' tables. `powers` reads conducted powers; the audit reads exposure tables with the same parts.

`grid` gives a file as rows of text, `headings` and `header` say what the columns hold, `scan` finds the
tables, and `layout` does all that for every sheet. `split_cells` joins what belongs together, `labels`
continues cells from above, `values` reads numbers, and `chains` numbers the chains.

Whatever is not read as a power becomes one of `statements`: from the same row (`row_statements`) or from
anywhere else (`surroundings`, `prose`). `quantities` says which of them bear on exposure, and `spectral`
which on the power limits alone.
"""
