# Needs Python 3.11 or newer. Each target first sets up .venv if it is missing or out of date.

PYTHON ?= $(shell for name in python3 python python3.14 python3.13 python3.12 python3.11; do \
	$$name -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$name && break; done)
CORES ?= all
BIN := .venv/bin

.PHONY: reproduce atlas test quick-test test-lowest lint benchmark constraints wheel-environment

# For example: make reproduce CORES=4 ARGS="--configfile config/commpass.yaml"
reproduce: .venv/installed
	$(BIN)/python -m snakemake --cores $(CORES) $(ARGS)

# For example: make atlas ARGS="--config atlas_files=copies/"
atlas: .venv/installed
	$(BIN)/python -m snakemake atlas --cores $(CORES) $(ARGS)

test: .venv/installed
	$(BIN)/python -m pytest --numprocesses logical --maxprocesses 8 --dist loadgroup $(ARGS)

quick-test:
	$(MAKE) test ARGS='-m "not slow" $(ARGS)'

# The tests, on the lowest version of each dependency that pyproject.toml allows.
LOWEST_ENVIRONMENT ?= dist/lowest
test-lowest: | $(BIN)/python
	$(BIN)/python -m venv --clear --without-pip $(LOWEST_ENVIRONMENT)
	@$(UV) pip compile --resolution lowest-direct --python $(BIN)/python --no-header --no-annotate \
		--quiet --output-file $(LOWEST_ENVIRONMENT)/pins.txt pyproject.toml
	@$(UV) pip install --quiet --python $(LOWEST_ENVIRONMENT)/bin/python \
		--constraint $(LOWEST_ENVIRONMENT)/pins.txt --editable ".[dev]"
	NUMBA_CACHE_DIR=$(abspath $(LOWEST_ENVIRONMENT))/kernels $(LOWEST_ENVIRONMENT)/bin/python -m pytest $(ARGS)

lint: .venv/installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/python .ci/lint_workflow.py

benchmark: .venv/installed
	$(BIN)/python -m benchmarks $(ARGS)

# After a change to the dependencies. ARGS=--upgrade moves every pin to its newest release.
constraints: | $(BIN)/python
	@$(UV) pip compile --universal --python-version 3.11 --no-header --no-annotate --quiet \
		--extra dev --output-file constraints.txt $(ARGS) pyproject.toml

# The built wheel with its pinned dependencies, in an environment of its own.
WHEEL_ENVIRONMENT ?= dist/environment
wheel-environment: .venv/installed
	rm -f dist/*.whl
	$(BIN)/python -m build --no-isolation --outdir dist >/dev/null
	$(BIN)/python -m venv --clear --without-pip $(WHEEL_ENVIRONMENT)
	@$(call install,$(WHEEL_ENVIRONMENT),dist/*.whl)

# uv installs several times faster than pip, but reads neither the system's certificates nor pip's
# choice of index unless it is told to. Where it fails, pip does the job.
UV = index=$$($(BIN)/python -m pip config list | sed -n "s/^[^=]*\.index-url='\(.*\)'/\1/p" | head -n 1); \
	{ test -x $(BIN)/uv || $(BIN)/python -m pip install --quiet uv; } && \
	env $${index:+"UV_DEFAULT_INDEX=$$index"} $(BIN)/uv --system-certs
install = echo "Installing into $1"; \
	$(UV) pip install --quiet --python $1/bin/python --compile-bytecode --constraint constraints.txt $2 \
	|| $(BIN)/python -m pip --python $1/bin/python install --constraint constraints.txt $2

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	@$(call install,.venv,--editable ".[dev]")
	@touch $@

$(BIN)/python:
	@test -n "$(PYTHON)" || { echo "No Python 3.11 or newer found. Name one: make PYTHON=..."; exit 1; }
	$(PYTHON) -m venv --clear .venv || { rm -f $@; exit 1; }
