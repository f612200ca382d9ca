# Every target sets up its own tools in .venv. It needs Python 3.11 or later.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
ARGS ?= germany examples/a-week-earlier.toml examples/schools-open.toml
OLDEST ?= .venv-oldest
TESTS ?= tests

.PHONY: run lab test test-oldest kernels check bench docs site evidence presets validation

run: $(VENV)/.core
	$(BIN)/covidtown run $(ARGS)

lab: $(VENV)/.lab
	$(BIN)/covidtown lab

# Three workers, since many tests wait for a browser or for other processes.
test: $(VENV)/.dev
	$(MAKE) --no-print-directory --jobs 2 check kernels
	$(BIN)/python -m pytest -rs -n 3 --dist loadfile --no-loadscope-reorder

kernels: $(VENV)/.core
	$(BIN)/python -c "from covidtown.simulation import compile_kernels; compile_kernels(['baseline', 'covid-2020'])"

# The lowest versions that pyproject.toml allows, with the newest of what they depend on.
test-oldest: | $(BIN)/uv
	$(BIN)/uv venv --quiet --clear --python $(BIN)/python $(OLDEST)
	$(BIN)/uv pip install --python $(OLDEST) --resolution lowest-direct \
		--only-binary :all: --no-binary covidtown --requirements pyproject.toml --extra dev --editable .
	$(OLDEST)/bin/python -W error -m covidtown --help
	$(OLDEST)/bin/python -W error -m covidtown run baseline --runs 2 --out $(OLDEST)/study
	$(OLDEST)/bin/python -m pytest -rs $(TESTS)

check: $(VENV)/.dev
	$(BIN)/ruff format --check .
	$(BIN)/ruff check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

bench: $(VENV)/.bench
	$(BIN)/python -m benchmarks

docs: $(VENV)/.core
	$(BIN)/python scripts/write_reference.py
	$(BIN)/python scripts/write_notebook.py

# Open build/site/index.html afterwards.
site: $(VENV)/.docs
	$(BIN)/mkdocs build

evidence: $(VENV)/.core
	$(BIN)/python scripts/write_epidemiology.py
	$(BIN)/python scripts/write_pandemics.py

# SOURCES is a folder of publishers' files; docs/validation.md lists them.
presets: $(VENV)/.tune
	$(BIN)/python scripts/make_presets.py $(SOURCES)

validation: $(VENV)/.tune
	$(BIN)/python scripts/write_validation.py $(SOURCES)
	$(BIN)/python scripts/write_forecasts.py $(SOURCES)
	$(BIN)/python scripts/write_what_ifs.py

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(BIN)/uv: | $(BIN)/pip
	$(BIN)/pip install --quiet uv

$(VENV)/.core: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	@touch $@

$(VENV)/.dev $(VENV)/.bench $(VENV)/.docs $(VENV)/.lab $(VENV)/.tune: $(VENV)/.%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --no-compile --editable ".[$*]"
	@touch $@ $(VENV)/.core
