"""A signal generator in place of the radio: measuring each path's loss, and verifying the declared one."""
