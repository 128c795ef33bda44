PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
CYTHON_SOURCES = $(shell find ruwsm_core -name '*.pyx' -o -name '*.pxd' -o -name '*.h')

.PHONY: install demo demo-first-half demo-second-half test lint reproduce bench

install: $(VENV)/has-test $(VENV)/compiled

# Much of a demo is compiling and drawing, which keep one core busy for each process. So two halves run side by side.
demo: install
	@$(MAKE) --no-print-directory --jobs 2 demo-first-half demo-second-half
	@echo; echo "Open these pages in a browser. Each compares the algorithms on one problem."; ls results/demo/*/report.html

demo-first-half:
	@$(BIN)/ruwsm run demo_vertex_cover demo_profit demo_regression --out results/demo --brief --jobs 1

demo-second-half:
	@$(BIN)/ruwsm run demo_a_optimal demo_d_optimal demo_facility_location --out results/demo --brief --jobs 1

test: install
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

lint: $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

reproduce: install
	$(BIN)/ruwsm reproduce --out results/paper

bench: $(VENV)/has-bench
	$(BIN)/python scripts/bench.py $(PARTS)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# One stamp file for each extra that is installed.
$(VENV)/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --no-compile --editable ".[compile,$*]"
	touch $@

$(VENV)/compiled: $(CYTHON_SOURCES) setup.py | $(VENV)/has-test
	$(BIN)/python setup.py --quiet build_ext --inplace
	touch $@
