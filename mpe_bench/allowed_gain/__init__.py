"""The highest antenna gain that exposure and the power limits allow. Pure, with no I/O."""
