"""The command line. Commands import what they need when they run, so that each starts quickly."""

from mpe_bench.cli.app import main

__all__ = ["main"]
