"""Users' files, read into frozen values."""
