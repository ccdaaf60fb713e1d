"""What a user can have done, from files to an answer. The commands and the Python API both call these."""
