"""What an analyser's traces showed, as columns of the CSV and the workbook."""

from mpe_bench.core.emission import Emission

_DENSITIES = {1.0: "psd_dbm_per_mhz", 0.5: "psd_dbm_per_500khz", 0.003: "psd_dbm_per_3khz"}  # by window
SPECTRUM_HEADINGS = (*_DENSITIES.values(), "bandwidth_26db_mhz", "bandwidth_99_mhz")


def spectrum_cells(emission: Emission) -> list[float | None]:
    if not (spectrum := emission.spectrum):
        return [None] * len(SPECTRUM_HEADINGS)
    densities_dbm = dict(spectrum.densities_dbm)
    return [*map(densities_dbm.get, _DENSITIES), spectrum.bandwidth_26db_mhz, spectrum.bandwidth_99_mhz]
