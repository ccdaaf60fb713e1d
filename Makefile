VENV ?= .venv
ifeq ($(OS),Windows_NT)
PYTHON ?= py
BIN := $(VENV)/Scripts
else
PYTHON ?= python3
BIN := $(VENV)/bin
endif

.PHONY: demo test lint peers windows-wheels bench campaign mutate schemas

demo: $(VENV)/installed
	mkdir -p demo
	$(BIN)/mpe-bench run configs/access-point/device.yaml --bench configs/access-point/bench.yaml \
		--sim --scenario sim/scenarios/access-point.yaml \
		--log demo/mpe-bench.sqlite --out demo/exhibit.pdf --out demo/exhibit.html

test: $(VENV)/installed-test
	$(BIN)/pytest -q -n auto --maxprocesses 8 --dist worksteal

lint: $(VENV)/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/mypy --platform win32 --cache-dir .mypy_cache/win32
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml
	$(BIN)/lint-imports

# Other projects' clients, which `make test` then runs against the simulator.
peers: $(VENV)/installed-peers

# Fails if anything that we depend on would need a compiler on Windows.
windows-wheels: $(VENV)/installed
	$(BIN)/python -m pip install -q --dry-run --ignore-installed --target dist/windows \
		--platform win_amd64 --only-binary :all: .

bench: $(VENV)/installed
	$(BIN)/python -m benchmarks

campaign: $(VENV)/installed
	$(BIN)/python -m tests.campaign 1000
	$(BIN)/python -m tests.path_campaign 200

# ONLY names targets, or files and their tests: see tests/mutate.py.
mutate: $(VENV)/installed-test $(VENV)/installed-mutate
	$(BIN)/python -m tests.mutate $(ONLY)

schemas: $(VENV)/installed
	for kind in device bench scenario meter; do $(BIN)/mpe-bench schema $$kind > schemas/$$kind.schema.json; done

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install -q -e .
	touch $@

$(VENV)/installed-%: pyproject.toml | $(VENV)/pyvenv.cfg
	$(BIN)/python -m pip install -q -e '.[$*]'
	touch $@ $(VENV)/installed
