"""Time at the bench, real or simulated, that goes into a run. The jobs that measure share it."""
