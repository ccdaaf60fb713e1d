"""The scenario file: what a simulated device really transmits, and what goes wrong on its bench."""

from collections.abc import Collection, Sequence
from typing import Any

from mpe_bench.core.emission import Emission
from mpe_bench.errors import suggest
from mpe_bench.formats.yaml_file import YamlFile, load_yaml
from mpe_bench.inputs.input_file import InputFile
from mpe_bench.inputs.schema.scenario import FaultKeys, ScenarioKeys, TransmitKeys, WhereKeys
from mpe_sim.spec import Amplifier, ExtraLoss, Fault, GeneratorErrors, Scenario, Transmit


def read_scenario(file: InputFile, emissions: Sequence[Emission], instruments: Collection[str]) -> Scenario:
    """An entry that matches nothing is refused: a misspelt fault would make a test pass for nothing."""
    yaml = load_yaml(file.content, file.name)
    keys = yaml.validate(ScenarioKeys)
    for index, entry in enumerate(keys.transmit):
        chains = max(each.chains[-1] + 1 for each in _matching(yaml, ("transmit", index), entry, emissions))
        if 1 < len(entry.power) < chains:
            raise yaml.error(
                ("transmit", index, "power"), f"expected one power, or one for each of {chains} chains"
            )
    for index, fault in enumerate(keys.faults):
        matching = _matching(yaml, ("faults", index), fault, emissions)
        _require_chain(yaml, ("faults", index, "chain"), fault.chain, matching)
        if fault.instrument is not None and fault.instrument not in instruments:
            message = f"no instrument '{fault.instrument}': {suggest(fault.instrument, instruments)}"
            raise yaml.error(("faults", index, "instrument"), message)
    chains = max((each.chains[-1] + 1 for each in emissions), default=0)
    if keys.path_loss and len(keys.path_loss) < chains:
        raise yaml.error(("path_loss",), f"expected a loss for each of {chains} chains")
    _check_wiring(yaml, keys, emissions)
    swapped = keys.swapped_chains
    return Scenario(
        seed=keys.seed,
        noise_db=keys.noise,
        reading_time_s=keys.reading_time,
        transmit=tuple(map(_transmit, keys.transmit)),
        path_loss_db=tuple(keys.path_loss) if keys.path_loss else None,
        faults=tuple(map(_fault, keys.faults)),
        extra_loss=tuple(
            ExtraLoss(loss_db=each.loss, per_ghz_db=each.per_ghz, radio=each.radio, chain=each.chain)
            for each in keys.extra_loss
        ),
        swapped_chains=(swapped[0], swapped[1]) if swapped else None,
        stuck_on_chain=keys.stuck_on_chain,
        generator=GeneratorErrors(
            level_error_db=keys.generator.level_error,
            drift_db=keys.generator.drift,
            cable_loss_db=keys.generator.cable_loss,
        ),
    )


def _check_wiring(yaml: YamlFile, keys: ScenarioKeys, emissions: Sequence[Emission]) -> None:
    for index, extra in enumerate(keys.extra_loss):
        where = ("extra_loss", index)
        matching = _matching(yaml, where, WhereKeys.model_construct(radio=extra.radio), emissions)
        _require_chain(yaml, (*where, "chain"), extra.chain, matching)
        if not {"loss", "per_ghz"} & extra.model_fields_set:
            raise yaml.error(where, "expected 'loss' or 'per_ghz', such as loss: 1 dB")
    _require_chain(yaml, ("stuck_on_chain",), keys.stuck_on_chain, emissions)
    if (swapped := keys.swapped_chains) is not None:
        if len(swapped) != 2 or swapped[0] == swapped[1]:
            raise yaml.error(("swapped_chains",), "expected two different chains, such as [0, 1]")
        for chain in swapped:
            _require_chain(yaml, ("swapped_chains",), chain, emissions)


def _require_chain(
    yaml: YamlFile, where: tuple[str | int, ...], chain: int | None, emissions: Sequence[Emission]
) -> None:
    if chain is not None and not any(chain in each.chains for each in emissions):
        raise yaml.error(where, f"there is no chain {chain}: chains count from 0")


def _filters(keys: WhereKeys) -> dict[str, Any]:
    return {"radio": keys.radio, "mode": keys.mode, "channel": keys.channel, "frequency_mhz": keys.frequency}


def _matching(
    yaml: YamlFile, where: tuple[str, int], keys: WhereKeys, emissions: Sequence[Emission]
) -> Sequence[Emission]:
    for field, wanted in _filters(keys).items():
        if wanted is not None:
            known = dict.fromkeys(str(getattr(each, field)) for each in emissions)
            if not (emissions := [each for each in emissions if getattr(each, field) == wanted]):
                key = field.removesuffix("_mhz")
                raise yaml.error(
                    (*where, key), f"no measured {key} '{wanted}': {suggest(str(wanted), known)}"
                )
    return emissions


def _transmit(keys: TransmitKeys) -> Transmit:
    given = keys.amplifier
    amplifier = Amplifier(given.setting, given.per_unit, given.saturation) if given else None
    return Transmit(tuple(keys.power), **_filters(keys), duty_cycle=keys.duty_cycle, amplifier=amplifier)


def _fault(keys: FaultKeys) -> Fault:
    sizes = {"delay_s": keys.delay, "loss_db": keys.loss}
    given: dict[str, Any] = {name: size for name, size in sizes.items() if size is not None}
    return Fault(
        keys.kind,
        **_filters(keys),
        **given,
        chain=keys.chain,
        instrument=keys.instrument,
        rate=keys.rate,
        times=keys.times,
    )
