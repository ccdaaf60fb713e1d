"""From a device and a bench to logged readings: the plan, the sweep and the guards on each reading."""
