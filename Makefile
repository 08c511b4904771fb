PYTHON ?= python3
BIN := .venv/bin
PIP := -m pip install --quiet --disable-pip-version-check
# The example has short generations, so that each step of the search shows.
EXAMPLE := instances/cayley-17.hcp --strategy guided --calls 8 --seed 2

.PHONY: install lkh run docs lint test test-minimum reproduce

install: .venv/installed
	$(BIN)/hcma compile

lkh: vendor/build/LKH

# This installs only what the example needs, and the example compiles only the kernels that it calls.
run: .venv/installed-for-run lkh
	mkdir -p results
	$(BIN)/hcma run $(EXAMPLE) --history - --history-plot results/run.svg

# A broken link is a warning, and a warning fails the build.
docs: .venv/installed
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning docs site

lint: .venv/installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

# The steps before the tests run two at a time, since most of them use only one core.
test:
	$(MAKE) --jobs 2 .venv/installed .venv-lkh/installed
	$(MAKE) --jobs 2 lkh lint
	$(MAKE) --jobs 2 install docs
	$(BIN)/pytest --numprocesses 2 --dist worksteal

# The tests, on the oldest version of each dependency that pyproject.toml allows. Those need Python 3.11 or 3.12.
test-minimum: lkh
	$(PYTHON) -m venv --clear .venv-minimum
	.venv-minimum/bin/python scripts/minimum.py > .venv-minimum/constraints.txt
	.venv-minimum/bin/python $(PIP) -c .venv-minimum/constraints.txt -e '.[dev]'
	.venv-minimum/bin/pytest

ifeq ($(FHCP),)
reproduce:
	@echo "usage: make reproduce FHCP=DIR [QUICK=1] [JOBS=N]; 'hcma download fhcp DIR' fetches the graphs" >&2; exit 2
else
reproduce: install lkh
	$(BIN)/python scripts/reproduce.py "$(FHCP)" $(if $(QUICK),--quick) $(if $(JOBS),--jobs $(JOBS))
endif

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python $(PIP) -e '.[dev]'
	touch $@

.venv/installed-for-run: pyproject.toml | $(BIN)/python
	$(BIN)/python $(PIP) -e '.[plot]'
	touch $@

vendor/build/LKH: vendor/build_lkh.py vendor/main.c vendor/fast_numbers.h | $(BIN)/python
	$(BIN)/python vendor/build_lkh.py

# The tests use the lkh package as an outside reader of our files. It pins old click and networkx.
.venv-lkh/installed:
	$(PYTHON) -m venv .venv-lkh
	.venv-lkh/bin/python $(PIP) lkh==2.0.0
	touch $@
