"""Signal generators, which stand in for the radio while a path is calibrated or verified."""
