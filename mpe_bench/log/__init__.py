"""The SQLite log of runs and readings."""
