PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
export PATH := $(abspath $(BIN)):$(PATH)
# uv installs the same lock in a quarter of the time.
INSTALL := $(if $(shell command -v uv),uv pip install --quiet --compile-bytecode --python $(BIN)/python,$(BIN)/python -m pip install --quiet)
PYTEST := OMP_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile
COMPILE := uv pip compile --quiet --universal --python-version 3.11 --generate-hashes --no-header --no-annotate --group build
# The lock for test-package: test, or lowest for the declared lower bounds.
LOCK ?= test
AXE := axe-core@4.14.1

.PHONY: book test test-package lint pdf lab bench stubs lock wheels clean

book: $(VENV)/book.installed
	$(BIN)/jupyter-book build --warningiserror --keep-going .

# The browser tests read the built book.
test: lint book $(VENV)/test.installed $(if $(shell command -v npm),$(VENV)/$(AXE).installed)
	$(PYTEST)

test-package: $(VENV)/$(LOCK).installed
	$(BIN)/optima check
	$(PYTEST) --ignore tests/book

lint: $(VENV)/lint.installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml

pdf: book $(VENV)/test.installed
	$(BIN)/python book/_ext/print_pdf.py _build/html _build/optima.pdf

# jupytext gives a script a kernel only if one names this Python by its full path. Else JupyterLab asks for one.
lab: $(VENV)/book.installed $(VENV)/lab.installed
	$(BIN)/python -m ipykernel install --sys-prefix
	mkdir -p $(VENV)/share/jupyter/lab/settings
	cp book/_ext/lab-overrides.json $(VENV)/share/jupyter/lab/settings/overrides.json
	$(BIN)/jupyter lab notebooks $(LAB_OPTIONS)

bench: $(VENV)/book.installed $(VENV)/test.installed
	$(BIN)/python -m tests.benchmarks $(ONLY)

stubs: $(VENV)/lint.installed
	$(BIN)/python -m tests.stubs
	$(BIN)/ruff check --quiet --fix-only optima/__init__.pyi optima/*/__init__.pyi
	$(BIN)/ruff format --quiet optima/__init__.pyi optima/*/__init__.pyi

# Each lock keeps to the versions of those before it, since they share one environment.
lock:
	$(COMPILE) pyproject.toml --extra pages -o locks/book.lock
	$(COMPILE) pyproject.toml --group lint -c locks/book.lock -o locks/lint.lock
	$(COMPILE) pyproject.toml --extra dask --extra pdf --group test -c locks/book.lock -c locks/lint.lock -o locks/test.lock
	$(COMPILE) --group lab -c locks/book.lock -c locks/lint.lock -c locks/test.lock -o locks/lab.lock
	rm -f locks/lowest.lock
	$(COMPILE) pyproject.toml --extra dask --extra pdf --group test --resolution lowest-direct -o locks/lowest.lock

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

$(VENV)/%.installed: locks/%.lock pyproject.toml | $(BIN)/python
	$(INSTALL) --require-hashes -r $<
	$(INSTALL) --no-deps --no-build-isolation --editable .
	$(BIN)/python -m compileall -q optima
	touch $@
