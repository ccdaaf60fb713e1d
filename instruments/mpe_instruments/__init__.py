"""Instrument drivers behind three small roles: read power, select a chain, key a radio."""
