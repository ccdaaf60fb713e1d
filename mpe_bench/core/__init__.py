"""What every kind of check is built on: an emission, a note, a verdict and antenna gain."""
