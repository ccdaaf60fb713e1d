"""`python plain_script.py POWERS OUT`: what an engineer would write in place of `evaluate`.

It knows one device and the FCC's rules above 1500 MHz at 20 cm. It trusts its table, and keeps no log.
"""

import csv
import math
import sys
from pathlib import Path
from typing import Any

GAINS_DBI = (2.0, 2.0, 2.0)  # uncorrelated
TARGET_DBM, TOLERANCE_DB = 15.0, 1.0
DISTANCE_CM, LIMIT_MW_CM2, WARN_AT = 20.0, 1.0, 0.8
SAR_THRESHOLD_MW = 3060.0  # 47 CFR 1.1307(b)(3)(i)(B)
ERP_THRESHOLD_MW = 19.2e3 * (DISTANCE_CM / 100) ** 2  # 47 CFR 1.1307(b)(3)(i)(C)
ABOVE = "Chain {} measures above the declared tune-up maximum, and is evaluated as measured."
BELOW = "Chain {} measures more than 2 dB under the declared tune-up maximum: check its setting and cable."
SAME_IN_EVERY_ROW = {
    "radio": "WLAN",
    "origin": "imported",
    "rules": "fcc",
    "feed_loss_db": 0.0,
    "duty_cycle": 1.0,
    "distance_cm": DISTANCE_CM,
    "limit_mw_cm2": LIMIT_MW_CM2,
    "basis": "density",
    "run": 1,
    "conditions": '{"chains": "0, 1, 2", "bandwidth": "20 MHz"}',
    "population": "general",
    "reflection": 1.0,
    "body": "head-trunk",
    "mode_gain_decided_by": "exposure",
    "mode_gain_of": "each antenna",
    "mode_gain_notes": "Only RF exposure was judged: the limits on transmit power may allow less gain.",
}
HEADINGS = (
    "radio,mode,channel,frequency_mhz,frequency_high_mhz,chain0_dbm,chain1_dbm,chain2_dbm,origin,assumed,"
    "simulated,uncertainty_db,rules,evaluated_frequency_mhz,total_mw,total_dbm,evaluated_dbm,gain_dbi,"
    "eirp_dbm,feed_loss_db,duty_cycle,distance_cm,density_mw_cm2,e_field_v_m,h_field_a_m,limit_mw_cm2,basis,"
    "ratio,margin_db,safe_distance_cm,max_gain_dbi,exempt_by,simultaneous_ratio,simultaneous_verdict,run,"
    "run_verdict,verdict,notes,setting,test_duty_cycle,conditions,population,reflection,body,detector,"
    "reported_sar_w_kg,exclusion_value,unrounded_exclusion_value,mode_gain_exposure_dbi,"
    "mode_gain_together_dbi,mode_gain_power_dbi,mode_gain_allowed_dbi,mode_gain_decided_by,mode_gain_of,"
    "mode_gain_notes"
)


def mw(dbm: float) -> float:
    return 10 ** (dbm / 10)


def db(ratio: float) -> float:
    return 10 * math.log10(ratio)


def evaluate(row: dict[str, str]) -> dict[str, Any]:
    frequency_mhz = float(row["frequency_mhz"])
    chains_dbm = [float(row[f"chain{chain}_dbm"]) for chain in range(len(GAINS_DBI))]
    maximum_dbm = TARGET_DBM + TOLERANCE_DB
    levels_dbm = [max(dbm, maximum_dbm) for dbm in chains_dbm]
    total_mw, evaluated_mw = sum(map(mw, chains_dbm)), sum(map(mw, levels_dbm))
    eirp_mw = sum(mw(dbm + dbi) for dbm, dbi in zip(levels_dbm, GAINS_DBI, strict=True))
    gain_dbi, erp_mw = db(eirp_mw / evaluated_mw), eirp_mw / 1.64
    density_mw_cm2 = eirp_mw / (4 * math.pi * DISTANCE_CM**2)
    e_field_v_m = math.sqrt(density_mw_cm2 * 3770)
    ratio = density_mw_cm2 / LIMIT_MW_CM2
    margin_db = -db(ratio)
    exempt_by = []
    if evaluated_mw <= 1:
        exempt_by.append("fcc-1mw")
    if frequency_mhz <= 6000 and max(evaluated_mw, erp_mw) <= SAR_THRESHOLD_MW:
        exempt_by.append("fcc-sar")
    if erp_mw <= ERP_THRESHOLD_MW:
        exempt_by.append("fcc-mpe")
    notes = []
    for chain, dbm in enumerate(chains_dbm):
        if dbm > maximum_dbm:
            notes.append(ABOVE.format(chain))
        elif dbm < maximum_dbm - 2:
            notes.append(BELOW.format(chain))
    return {
        **SAME_IN_EVERY_ROW,
        "mode": row["mode"],
        "channel": f"{frequency_mhz:g} MHz",
        "frequency_mhz": frequency_mhz,
        "chain0_dbm": chains_dbm[0],
        "chain1_dbm": chains_dbm[1],
        "chain2_dbm": chains_dbm[2],
        "evaluated_frequency_mhz": frequency_mhz,
        "total_mw": total_mw,
        "total_dbm": db(total_mw),
        "evaluated_dbm": db(evaluated_mw),
        "gain_dbi": gain_dbi,
        "eirp_dbm": db(eirp_mw),
        "density_mw_cm2": density_mw_cm2,
        "e_field_v_m": e_field_v_m,
        "h_field_a_m": e_field_v_m / 377,
        "ratio": ratio,
        "margin_db": margin_db,
        "safe_distance_cm": DISTANCE_CM * math.sqrt(ratio),
        "max_gain_dbi": gain_dbi + margin_db,
        "exempt_by": " ".join(exempt_by),
        "verdict": "fail" if ratio > 1 else "near" if ratio >= WARN_AT else "pass",
        "notes": " ".join(notes),
    }


def main(powers: str, out: str) -> None:
    with Path(powers).open(encoding="utf-8", newline="") as file:
        results = [evaluate(row) for row in csv.DictReader(file)]
    run_verdict = max(results, key=lambda result: result["ratio"])["verdict"]
    mode_gain_dbi: dict[str, float] = {}
    for result in results:
        rounded_down_dbi = math.floor(100 * result["max_gain_dbi"]) / 100
        mode_gain_dbi[result["mode"]] = min(rounded_down_dbi, mode_gain_dbi.get(result["mode"], math.inf))
    for result in results:
        result["run_verdict"] = run_verdict
        result["mode_gain_exposure_dbi"] = result["mode_gain_allowed_dbi"] = mode_gain_dbi[result["mode"]]
    with Path(out).open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.DictWriter(file, HEADINGS.split(","))
        writer.writeheader()
        writer.writerows(results)


if __name__ == "__main__":
    main(*sys.argv[1:])
