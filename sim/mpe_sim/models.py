"""Which twin stands for which model."""

import importlib
import re
from dataclasses import replace

from mpe_sim.rf import RfModel
from mpe_sim.spec import InstrumentSpec
from mpe_sim.twin import Twin

# A family is imported only when it is on the bench: the analysers need NumPy, which is slow to load.
FAMILIES = {
    r"N191[34]A": "meters.keysight.KeysightMeter",
    r"E441[89]B": "meters.keysight.E441x",
    r"N191[12]A": "meters.keysight_peak.PSeries",
    r"U200[0124]A|U200[01]B|U200[012]H": "meters.keysight_peak.U2000",
    r"U202[12]XA|U204[1-49]XA": "meters.keysight_peak.XSeriesSensor",
    r"NRP(8|18|33|40|50)SN?|NRP18S-(10|20|25)": "meters.nrp.NrpSensor",
    r"NRP(6|18)AN?|NRP(18|40)TN?|NRP(18|40|50)P": "meters.nrp.NrpSensor",
    r"NRP2?|NRX": "meters.nrp.NrpBaseUnit",
    r"ML249[56]A": "meters.anritsu.AnritsuMeter",
    r"RPR3006W": "meters.radipower.RadiPower",
    r"PWR-[0-9]+(GHS|FS|L?RMS)-RC": "meters.minicircuits.PwrSensor",
    r"N90[0-3]0[AB]": "analysers.keysight.XSeries",
    r"E444[035-8]A": "analysers.keysight.Psa",
    r"FSV-(4|7|13|30|40)": "analysers.rohde_schwarz.Fsv",
    r"FSW-(8|13|26|43|50|67)": "analysers.rohde_schwarz.Fsw",
    r"SSA30(21|32)X( PLUS)?|SSA3075X PLUS": "analysers.siglent.Ssa3000",
    r"DSA8(15|32|75)": "analysers.rigol.Dsa800",
    r"RC-([1-8]SPD|[12]SP[46])T-[A-Z0-9-]+": "switches.minicircuits.RcSwitch",
    r"11713[BC]": "switches.route.Driver11713",
    r"34980A": "switches.route.Mainframe34980",
    r"OSP(120|130|220|230|320)": "switches.route.Osp",
}


def build_twin(spec: InstrumentSpec, rf: RfModel) -> Twin:
    spec = replace(spec, model=spec.model.upper(), sensor=spec.sensor and spec.sensor.upper())
    for pattern, family in FAMILIES.items():
        if re.fullmatch(pattern, spec.model):
            module, _, name = family.rpartition(".")
            twin: Twin = getattr(importlib.import_module(f"mpe_sim.{module}"), name)(spec, rf)
            return twin
    raise ValueError(
        f"'{spec.name}' can't be simulated: there is no twin of the model '{spec.model}'. "
        "The simulator's page in the manual lists the models."
    )
