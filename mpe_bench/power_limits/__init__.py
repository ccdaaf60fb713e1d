"""Conducted and radiated transmit power limits. Pure, with no I/O; `engine` is the way in."""
