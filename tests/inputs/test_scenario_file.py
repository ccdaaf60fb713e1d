import pytest

from mpe_bench.api import load_device
from mpe_bench.errors import InputError
from mpe_bench.inputs.input_file import InputFile
from mpe_bench.inputs.scenario_file import read_scenario
from mpe_sim.spec import ExtraLoss, GeneratorErrors


@pytest.fixture
def read(lab):
    modes = load_device("device.yaml").channels()
    emissions = [channel.emission for channels in modes.values() for channel in channels]
    return lambda text: read_scenario(InputFile("scenario", "scenario.yaml", text.encode()), emissions, [])


def test_the_wiring_and_the_generator_s_errors_are_read(read):
    scenario = read("""
extra_loss: [{chain: 1, loss: -1 dB, per_ghz: 0.2 dB}]
swapped_chains: [0, 2]
stuck_on_chain: 0
generator: {level_error: -0.3 dB, drift: 0.1 dB, cable_loss: 6 dB}
""")
    assert scenario.extra_loss == (ExtraLoss(loss_db=-1, per_ghz_db=0.2, chain=1),)
    assert (scenario.swapped_chains, scenario.stuck_on_chain) == ((0, 2), 0)
    assert scenario.generator == GeneratorErrors(level_error_db=-0.3, drift_db=0.1, cable_loss_db=6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("extra_loss: [{chain: 7, loss: 1 dB}]", "no chain 7"),
        ("extra_loss: [{radio: WLNA, loss: 1 dB}]", "no measured radio 'WLNA'"),
        ("extra_loss: [{chain: 1}]", "expected 'loss' or 'per_ghz'"),
        ("swapped_chains: [1, 1]", "two different chains"),
        ("swapped_chains: []", "two different chains"),
        ("swapped_chains: [0, 7]", "no chain 7"),
        ("stuck_on_chain: 7", "no chain 7"),
    ],
)
def test_wiring_that_would_change_nothing_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)
