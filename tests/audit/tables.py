import csv

from mpe_bench.audit import audit_table
from mpe_bench.errors import InputError

HEADINGS = {
    "frequency_mhz": "Frequency (MHz)",
    "power_dbm": "Power (dBm)",
    "power_mw": "Power (mW)",
    "power_w": "Power (W)",
    "eirp_dbm": "EIRP (dBm)",
    "eirp_mw": "EIRP (mW)",
    "eirp_w": "EIRP (W)",
    "erp_dbm": "ERP (dBm)",
    "erp_mw": "ERP (mW)",
    "field_dbuv_m": "Field strength (dBµV/m)",
    "field_distance_m": "Test distance (m)",
    "gain_dbi": "Gain (dBi)",
    "gain_dbd": "Gain (dBd)",
    "gain_numeric": "Gain (numeric)",
    "tolerance_db": "Tolerance (dB)",
    "tolerance_percent": "Tolerance (%)",
    "cable_loss_db": "Cable loss (dB)",
    "duty_percent": "Duty cycle (%)",
    "distance_cm": "Distance (cm)",
    "density_mw_cm2": "Power density (mW/cm²)",
    "density_w_m2": "Power density (W/m²)",
    "limit_mw_cm2": "Limit (mW/cm²)",
    "limit_w_m2": "Limit (W/m²)",
    "safe_distance_cm": "Safe distance (cm)",
    "safe_distance_m": "Safe distance (m)",
    "safe_distance_ft": "Safe distance (ft)",
    "max_gain_dbi": "Maximum allowed gain (dBi)",
    "margin_db": "Margin (dB)",
    "threshold_mw": "Threshold (mW)",
    "sar_exclusion_value": "SAR exclusion value",
}


def audit_text(folder, text, **options):
    (path := folder / "table.csv").write_text(text, encoding="utf-8")
    return audit_table(path, **options)


def audit_row(folder, cells, **options):
    """One row, from its cells by heading or by a key of HEADINGS."""
    with (path := folder / "row.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([[HEADINGS.get(key, key) for key in cells], cells.values()])
    return audit_table(path, **options).rows[0]


def agrees(audit, *arguments):
    """A table that is refused does not."""
    try:
        return audit(*arguments).agrees
    except InputError:
        return False


def wrong(row):
    """The slips' codes, by the quantities that disagree."""
    return {check.quantity: [slip.code for slip in check.slips] for check in row.checks if not check.agrees}
