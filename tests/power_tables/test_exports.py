import dataclasses

import pytest

from mpe_bench.assessment import assess
from mpe_bench.power_tables.powers import read_power_table
from mpe_bench.report import csv_export, xlsx_export
from tests.report import runs

each_export = pytest.mark.parametrize("export", [csv_export, xlsx_export])


def read_back(export, run):
    return read_power_table(export.render(assess(run)), "export")


@each_export
@pytest.mark.parametrize("run", [runs.one_row, runs.access_point, runs.gateway, runs.troubled])
def test_each_channel_comes_back_once(export, run):
    run = run()
    table, emissions = read_back(export, run), assess(run).emissions
    assert (len(table.rows), table.notes) == (len(emissions), [])
    for row, emission in zip(table.rows, emissions, strict=True):
        assert (row.radio, row.mode, row.channel) == (emission.radio, emission.mode, emission.channel)
        assert (row.frequency_mhz, row.frequency_high_mhz) == (
            emission.frequency_mhz,
            emission.frequency_high_mhz,
        )
        assert row.declared == (emission.origin == "declared")
        assert row.uncertainty_db == pytest.approx(emission.uncertainty_db)
        levels = emission.target_dbm if row.declared else emission.chains_dbm
        assert tuple(row.chains_dbm[chain] for chain in emission.chains) == pytest.approx(levels, abs=1e-12)


@each_export
@pytest.mark.parametrize("simulated", [True, False])
def test_simulated_stays_simulated(export, simulated):
    assert read_back(export, dataclasses.replace(runs.one_row(), simulated=simulated)).simulated is simulated


@each_export
@pytest.mark.parametrize(
    "text", ["=1+1", "-", "'a", "@x", "N/A", "Note: x", "# 1", "Max", "〃", "0123", "无线;a,b"]
)
def test_names_come_back_as_typed(export, text):
    row = read_back(export, runs.named(text)).rows[0]
    assert (row.radio, row.mode, row.channel) == (text, text, text)
