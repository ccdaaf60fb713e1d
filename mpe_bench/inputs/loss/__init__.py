"""Path loss by frequency, from a Touchstone file or a table."""

from dataclasses import replace

from mpe_bench.errors import InputError
from mpe_bench.formats.limits import MAX_LOSS_BYTES
from mpe_bench.formats.text import check_size, decode, encoding_note, without_comments
from mpe_bench.formats.workbook import is_workbook
from mpe_bench.inputs.loss.calibrated import SIMULATED_LINE, stated_uncertainty_db
from mpe_bench.inputs.loss.curve import LossCurve
from mpe_bench.inputs.loss.layouts import read_layout, sheet_rows, text_rows
from mpe_bench.inputs.loss.touchstone import is_touchstone, read_touchstone

__all__ = ["LossCurve", "read_loss"]


def read_loss(
    content: bytes,
    name: str,
    *,
    ports: tuple[int, int] | None = None,
    column: int | str | None = None,
    frequency_unit: str | None = None,
) -> LossCurve:
    """One path's loss.

    `ports` are a Touchstone file's, from and to, counted from 1. `column` is a table's heading, or a number
    among its loss columns, counted from 0. `frequency_unit` is for a table that states none.
    """
    check_size(len(content), name, MAX_LOSS_BYTES)
    is_text = not is_workbook(content)
    if is_text and is_touchstone(uncommented := without_comments(content, b"!"), name):
        if column is not None or frequency_unit is not None:
            raise InputError(f"{name}: 'column' and 'frequency_unit' are for tables, not Touchstone files")
        return read_touchstone(decode(uncommented, name), name, ports)
    text = decode(content, name) if is_text else ""
    rows = text_rows(text, name) if is_text else sheet_rows(content, name)
    if ports is not None:
        raise InputError(f"{name}: 'ports' is for Touchstone files: a table takes 'column'")
    curve = read_layout(rows, name, column, frequency_unit)
    curve = replace(curve, uncertainty_db=stated_uncertainty_db(text), simulated=SIMULATED_LINE in text)
    if is_text and (guess := encoding_note(content, name)):
        return replace(curve, notes=(*curve.notes, guess))
    return curve
