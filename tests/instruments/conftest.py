import pytest

from mpe_instruments.analysers import unqueued
from mpe_instruments.meters import described


@pytest.fixture(autouse=True)
def waits_s(monkeypatch):
    """Siglent and Rigol sweeps are waited out by the clock, which an instant twin doesn't need."""
    waits_s = []
    monkeypatch.setattr(unqueued, "sleep", waits_s.append)
    monkeypatch.setattr(described, "sleep", waits_s.append)
    return waits_s
