"""Which twin stands for which model."""

import importlib
import re
from dataclasses import replace

from mpe_sim.meters.described import DescribedTwin
from mpe_sim.rf import RfModel
from mpe_sim.spec import InstrumentSpec
from mpe_sim.twin import Twin

# A family is imported only when it is on the bench: the analysers need NumPy, which is slow to load.
FAMILIES = {
    r"N191[34]A": "meters.keysight.EpmTwin",
    r"E441[89]B": "meters.keysight.E441xTwin",
    r"N191[12]A": "meters.keysight_peak.PSeriesTwin",
    r"U200[0124]A|U200[01]B|U200[012]H": "meters.keysight_peak.U2000Twin",
    r"U202[12]XA|U204[1-49]XA|L20[56]1XA": "meters.keysight_peak.XSeriesSensorTwin",
    r"NRP(8|18|33|40|50)SN?|NRP18S-(10|20|25)": "meters.nrp.NrpSensorTwin",
    r"NRP(6|18)AN?|NRP(18|33|40|50|67)TN?|NRP(18|40|50)P": "meters.nrp.NrpSensorTwin",
    r"NRP2?|NRX": "meters.nrp.NrpBaseUnitTwin",
    r"ML249[56]A": "meters.anritsu.AnritsuTwin",
    r"RPR3006W": "meters.radipower.RadiPowerTwin",
    r"PWR-[0-9]+(GHS|FS|L?RMS)-RC": "meters.minicircuits.PwrSensorTwin",
    r"N90[0-3]0[AB]": "analysers.keysight.XSeriesTwin",
    r"E444[035-8]A": "analysers.keysight.PsaTwin",
    r"FSV-(3|4|7|13|30|40)|FSVA?30(04|07|13|30|44)": "analysers.rohde_schwarz.FsvTwin",
    r"FSW-(8|13|26|43|50|67)": "analysers.rohde_schwarz.FswTwin",
    r"SSA30(21|32)X( PLUS)?|SSA3075X PLUS|SSA30(32|50|75)X-R": "analysers.siglent.Ssa3000Twin",
    r"DSA8(15|32E?|75)": "analysers.rigol.Dsa800Twin",
    r"N518[123][AB]|N517[123]B|E44[23]8C|E82[56]7[CD]": "generators.keysight.KeysightGeneratorTwin",
    r"SMBV?100[AB]|SMW200A|SMC100A": "generators.rohde_schwarz.RsGeneratorTwin",
    r"DSG8(15|21|30|36)A?|DSG30[36]0|DSG3(065|136)B(-IQ)?": "generators.rigol.DsgTwin",
    r"SSG30(21|32)X(-IQE)?|SSG50[46]0X(-V)?": "generators.siglent.SsgTwin",
    r"RC-([1-8]SPD|[12]SP[46])T-[A-Z0-9-]+": "switches.minicircuits.RcSwitch",
    r"11713[BC]": "switches.route.Driver11713",
    r"34980A": "switches.route.Mainframe34980",
    r"OSP(120|130|220|230|320)": "switches.route.Osp",
}


def build_twin(spec: InstrumentSpec, rf: RfModel) -> Twin:
    if spec.described:
        return DescribedTwin(spec.name, spec.described, rf)
    spec = replace(spec, model=spec.model.upper(), sensor=spec.sensor and spec.sensor.upper())
    for pattern, family in FAMILIES.items():
        if re.fullmatch(pattern, spec.model):
            module, _, name = family.rpartition(".")
            twin: Twin = getattr(importlib.import_module(f"mpe_sim.{module}"), name)(spec, rf)
            twin.answers_as = spec.answers_as
            return twin
    raise ValueError(
        f"'{spec.name}' can't be simulated: there is no twin of the model '{spec.model}'. "
        "The simulator's page in the manual lists the models."
    )
