"""A cellular mode that lists no channels stands for its whole band, also when a table gives a few of them."""

from collections.abc import Sequence
from dataclasses import replace

from mpe_bench.assessment import Assessment
from mpe_bench.checks import make_checks
from mpe_bench.core.emission import Emission
from mpe_bench.core.verdict import is_pass, worst
from mpe_bench.errors import InputError
from mpe_bench.inputs.device import Channel
from mpe_bench.inputs.device_file import DeviceFile
from mpe_bench.inputs.mode import Mode
from mpe_bench.units import dbm_to_mw


def check_whole_bands(assessment: Assessment, file: DeviceFile) -> None:
    """Refuses a pass that the table's highest power would lose elsewhere in the band."""
    if not is_pass(assessment.verdict):
        return
    device, emissions = assessment.run.device, assessment.emissions
    for mode in (mode for of_radio in file.modes.values() for mode in of_radio):
        if whole := _whole_band(mode, emissions):
            # The bands are added up, since radios that transmit together may fail only together.
            device = replace(device, channels=(*device.channels, whole))
            emissions = (*emissions, whole.emission)
            verdict = worst(check.verdict for check in make_checks(emissions, device))
            if not is_pass(verdict):
                raise InputError(
                    f"{mode} lists no channels, so it stands for {whole.emission.channel}. The given "
                    f"channels pass, but with the same power elsewhere in the band the verdict is {verdict}. "
                    "If the device uses only part of the band, list its 'channels', with the lowest and "
                    "the highest. Otherwise lower the power or the gain"
                )


def _whole_band(mode: Mode, emissions: Sequence[Emission]) -> Channel | None:
    """At the power of the mode's strongest channel. None if the device file does not mean the whole band."""
    if mode.channels.listed or not mode.channels.implied:
        return None
    try:
        whole = mode.channel(mode.channels.implied[0])
    except InputError:  # its gains or targets are for a part of the band
        return None
    given = [
        each
        for each in emissions
        if (each.radio, each.mode, each.chains) == (mode.radio, mode.name, whole.emission.chains)
        and each.chains_dbm
    ]
    if not given:
        return None
    strongest = max(given, key=lambda each: sum(dbm_to_mw(dbm) for dbm in each.chains_dbm if dbm is not None))
    emission = replace(
        whole.emission, origin="imported", chains_dbm=strongest.chains_dbm, peak=strongest.peak
    )
    return replace(whole, emission=emission)
