"""Users' tables. `powers` reads conducted powers; the audit reads exposure tables with the same parts.

`grid` gives a file as rows of text, `headings` and `header` say what the columns hold, and `layout` finds the
tables. `labels` continues cells from above, `values` reads numbers, and `chains` numbers the chains.
"""
