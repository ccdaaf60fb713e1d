"""Spectrum analysers: one procedure, and a file for each maker."""
