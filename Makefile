PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
export PATH := $(abspath $(BIN)):$(PATH)
# uv installs the same lock in a quarter of the time.
INSTALL := $(if $(shell command -v uv),uv pip install --quiet --compile-bytecode --python $(BIN)/python,$(BIN)/python -m pip install --quiet)
PYTEST := OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile
COMPILE := uv pip compile --quiet --universal --python-version 3.11 --generate-hashes --no-header --no-annotate --group build
# The lock for test-package: requirements-test, or requirements-lowest for the declared lower bounds.
LOCK ?= requirements-test
AXE := axe-core@4.14.1

.PHONY: book test test-package lint pdf lab bench stubs lock wheels clean

book: $(VENV)/requirements.installed
	$(BIN)/jupyter-book build --warningiserror --keep-going .

# The browser tests read the built book.
test: lint book $(VENV)/requirements-test.installed $(if $(shell command -v npm),$(VENV)/$(AXE).installed)
	$(PYTEST)

test-package: $(VENV)/$(LOCK).installed
	$(BIN)/optima check
	$(PYTEST) --ignore tests/book

lint: $(VENV)/requirements-lint.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml

pdf: book $(VENV)/requirements-test.installed
	$(BIN)/python book/_ext/print_pdf.py _build/html _build/optima.pdf

lab: $(VENV)/requirements.installed $(VENV)/requirements-lab.installed
	mkdir -p $(VENV)/share/jupyter/lab/settings
	cp book/_ext/lab-overrides.json $(VENV)/share/jupyter/lab/settings/overrides.json
	$(BIN)/jupyter lab notebooks $(LAB_OPTIONS)

bench: $(VENV)/requirements.installed $(VENV)/requirements-test.installed
	$(BIN)/python -m tests.benchmarks $(ONLY)

stubs: $(VENV)/requirements-lint.installed
	$(BIN)/python -m tests.stubs
	$(BIN)/ruff check --quiet --fix optima/__init__.pyi optima/*/__init__.pyi
	$(BIN)/ruff format --quiet optima/__init__.pyi optima/*/__init__.pyi

# Each lock keeps to the versions of those before it, since they share one environment.
lock:
	$(COMPILE) pyproject.toml --extra pages -o requirements.lock
	$(COMPILE) pyproject.toml --group lint -c requirements.lock -o requirements-lint.lock
	$(COMPILE) pyproject.toml --extra dask --group test -c requirements.lock -c requirements-lint.lock -o requirements-test.lock
	$(COMPILE) --group lab -c requirements.lock -c requirements-lint.lock -c requirements-test.lock -o requirements-lab.lock
	rm -f requirements-lowest.lock
	$(COMPILE) pyproject.toml --extra dask --group test --resolution lowest-direct -o requirements-lowest.lock

wheels:
	.ci/wheels

clean:
	rm -rf _build

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else "Optima needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

# The checker of accessibility. Without npm its tests are skipped, except in CI, where they fail.
$(VENV)/$(AXE).installed: | $(BIN)/python
	npm install --silent --no-save --no-audit --no-fund --ignore-scripts --prefix $(VENV) $(AXE)
	touch $@

$(VENV)/%.installed: %.lock pyproject.toml | $(BIN)/python
	$(INSTALL) --require-hashes -r $<
	$(INSTALL) --no-deps --no-build-isolation --editable .
	$(BIN)/python -m compileall -q optima
	touch $@
