"""Power meters: one procedure, and a file for each maker."""
