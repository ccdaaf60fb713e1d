"""Each channel's highest compliant power setting: its budget, the search, and the files that hold it."""
