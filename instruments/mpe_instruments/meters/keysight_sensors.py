"""What Keysight's sensors can measure."""

from mpe_instruments.meters.meter import ALL_METHODS, AVERAGE_ONLY
from mpe_instruments.roles import Limits


def _sensors(*rows: tuple[str, float, float, float, float, float | None]) -> dict[str, Limits]:
    """A row is the name, MHz from and to, dBm from and to, and a peak sensor's video bandwidth in MHz."""
    return {
        name: Limits(
            methods=ALL_METHODS if video_mhz else AVERAGE_ONLY,
            min_mhz=min_mhz,
            max_mhz=max_mhz,
            min_dbm=min_dbm,
            max_dbm=max_dbm,
            max_peak_bandwidth_mhz=video_mhz,
            sensor=name,
        )
        for name, min_mhz, max_mhz, min_dbm, max_dbm, video_mhz in rows
    }


USB_SENSORS = _sensors(
    ("U2000A", 10, 18000, -60, 20, None),
    ("U2001A", 10, 6000, -60, 20, None),
    ("U2002A", 50, 24000, -60, 20, None),
    ("U2004A", 0.009, 6000, -60, 20, None),
    ("U2000B", 10, 18000, -30, 44, None),
    ("U2001B", 10, 6000, -30, 44, None),
    ("U2000H", 10, 18000, -50, 30, None),
    ("U2001H", 10, 6000, -50, 30, None),
    ("U2002H", 50, 24000, -50, 30, None),
    ("U2021XA", 50, 18000, -30, 20, 30),
    ("U2022XA", 50, 40000, -30, 20, 30),
    ("U2041XA", 10, 6000, -70, 26, None),
    ("U2042XA", 10, 6000, -70, 26, 5),
    ("U2043XA", 10, 18000, -70, 26, None),
    ("U2044XA", 10, 18000, -70, 26, 5),
    ("U2049XA", 10, 33000, -70, 20, 5),
    ("L2051XA", 10, 6000, -70, 26, None),
    ("L2061XA", 10, 6000, -70, 26, 5),
)
SENSORS = USB_SENSORS | _sensors(
    ("N1921A", 50, 18000, -35, 20, 30),
    ("N1922A", 50, 40000, -35, 20, 30),
    ("E9300A", 10, 18000, -60, 20, None),
    ("E9301A", 10, 6000, -60, 20, None),
    ("E9304A", 0.009, 6000, -60, 20, None),
    ("E9300H", 10, 18000, -50, 30, None),
    ("E9301H", 10, 6000, -50, 30, None),
    ("E9300B", 10, 18000, -30, 44, None),
    ("E9301B", 10, 6000, -30, 44, None),
    ("E9321A", 50, 6000, -65, 20, 0.3),
    ("E9322A", 50, 6000, -60, 20, 1.5),
    ("E9323A", 50, 6000, -60, 20, 5),
    ("E9325A", 50, 18000, -65, 20, 0.3),
    ("E9326A", 50, 18000, -60, 20, 1.5),
    ("E9327A", 50, 18000, -60, 20, 5),
    ("E4412A", 10, 18000, -70, 20, None),
    ("E4413A", 50, 26500, -70, 20, None),
    ("N8481A", 10, 18000, -35, 20, None),
    ("N8482A", 0.1, 6000, -35, 20, None),
)
# An 8480-series sensor has no memory: the meter knows only the letter of its power range.
SENSORS["A"] = Limits(AVERAGE_ONLY, min_dbm=-30, max_dbm=20, sensor="8480-series A")
