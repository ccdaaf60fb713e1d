"""Measure conducted power, evaluate RF exposure and write the exhibit."""
