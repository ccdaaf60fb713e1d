"""The unlicensed bands that several regions share, in MHz."""

from mpe_bench.power_limits.rule import Span

ISM_900: Span = (902, 928)
ISM_2400: Span = (2400, 2483.5)
U_NII_1: Span = (5150, 5250)
U_NII_2A: Span = (5250, 5350)
U_NII_2C: Span = (5470, 5725)
U_NII_3: Span = (5725, 5850)
U_NII_4: Span = (5850, 5895)
U_NII_5: Span = (5925, 6425)
U_NII_7: Span = (6525, 6875)
U_NII_5_TO_8: Span = (5925, 7125)
