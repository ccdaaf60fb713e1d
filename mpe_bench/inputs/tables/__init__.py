"""Users' tables: `powers` reads measured powers, `exposure` a finished exposure table.

Below them: `grid` (a file as rows of text), `headings` and `header` (what the columns hold), `layout` (where
the tables are), `labels` (cells that continue from above), `chains` and `values`.
"""
