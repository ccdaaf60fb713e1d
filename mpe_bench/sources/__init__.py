"""Where an evaluation's powers come from, other than the bench: power tables and logged runs."""
