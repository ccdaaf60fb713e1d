import subprocess
import sys

import pytest

from mpe_instruments import registry
from mpe_instruments.errors import SetupError
from mpe_instruments.registry import find_model, model_names
from mpe_instruments.roles import Connection


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Makes a real distribution whose entry point is the given expression."""

    def install(expression):
        (info := tmp_path / "lab_drivers-1.dist-info").mkdir()
        (info / "METADATA").write_text("Name: lab-drivers\nVersion: 1\n", "utf-8")
        (info / "entry_points.txt").write_text("[mpe_bench.instruments]\nlab = lab_drivers:MODELS\n", "utf-8")
        source = f"from mpe_instruments.registry import Model\nMODELS = {expression}\n"
        (tmp_path / "lab_drivers.py").write_text(source, "utf-8")
        monkeypatch.syspath_prepend(tmp_path)
        registry._models.cache_clear()

    yield install
    sys.modules.pop("lab_drivers", None)
    registry._models.cache_clear()


def test_another_package_adds_a_model(install):
    install("[Model('LAB-1', 'meter', lambda connection, model: model.name)]")
    assert "LAB-1" in model_names()
    assert find_model("lab-1").build(Connection("")) == "LAB-1"


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("Model('n1914a', 'meter', print)", "second driver"),
        ("'N1'", "neither a Model"),
        ("1 / 0", "can't be loaded"),
    ],
)
def test_a_bad_entry_point_is_named(install, expression, message):
    install(expression)
    with pytest.raises(SetupError, match=f"lab_drivers:MODELS.*{message}"):
        model_names()


def test_names():
    assert find_model("ssa3032x plus").name == "SSA3032X Plus"
    assert find_model("RC-3SPDT-A26").role == "switch"
    assert find_model("N1915A") is find_model("RC-1SP5T-A18") is None


def test_finding_and_building_import_nothing_heavy():
    code = (
        "import sys, mpe_instruments.radios, mpe_instruments.operator\n"
        "from mpe_instruments import registry, roles\n"
        "for name in registry.model_names(): registry.find_model(name).build(roles.Connection(''))\n"
        "print({'pyvisa', 'numpy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize(
    ("name", "port"),
    [
        ("RC-1SP4T-A18", "5"),
        ("RC-1SP4T-A18", "0"),
        ("RC-1SP4T-A18", "B1"),
        ("RC-2SPDT-A18", "3"),
        ("11713C", "111"),
        ("11713C", "101);*RST"),
        ("34980A", "102"),
        ("OSP230", "0201"),
    ],
)
def test_a_misspelt_port_is_refused_on_building(name, port):
    with pytest.raises(SetupError, match="has no port"):
        find_model(name).build(Connection(""), (port,))
