import json

import jsonschema
import pytest
import yaml

from tests.lab import ROOT

FILES = {
    "device": [
        *ROOT.glob("configs/*/device.yaml"),
        *ROOT.glob("configs/filings/*"),
        ROOT / "mpe_bench/cli/starter/device.yaml",
    ],
    "bench": [*ROOT.glob("configs/*/bench.yaml"), ROOT / "mpe_bench/cli/starter/bench.yaml"],
    "meter": [*ROOT.glob("mpe_bench/inputs/meters/*")],
    "scenario": [*ROOT.glob("sim/scenarios/*")],
}


@pytest.mark.parametrize("kind", FILES)
def test_the_published_schema_is_current_and_takes_our_files_but_no_unknown_key(lab, kind):
    schema = json.loads((ROOT / "schemas" / f"{kind}.schema.json").read_bytes())
    assert schema == lab.cli("schema", kind).json, "run `make schemas`"
    for path in FILES[kind]:
        as_an_editor_sees_it = json.loads(json.dumps(yaml.safe_load(path.read_bytes()), default=str))
        jsonschema.validate(as_an_editor_sees_it, schema)
    with pytest.raises(jsonschema.ValidationError, match="mispelt"):
        jsonschema.validate(as_an_editor_sees_it | {"mispelt": 1}, schema)
