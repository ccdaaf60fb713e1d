"""The exposure engine: pure arithmetic and rule tables, no I/O."""
