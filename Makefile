PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: install demo demo-graphs-and-places demo-designs-and-features test lint reproduce bench

install: $(VENV)/has-test

# Most of the first demo is compiling, which uses one core for each process. Each half shares its compiled code.
demo: install
	@$(MAKE) --no-print-directory --jobs 2 demo-graphs-and-places demo-designs-and-features
	@echo; echo "Open these pages in a browser. Each compares the algorithms on one problem."; ls results/demo/*/report.html

demo-graphs-and-places:
	@$(BIN)/ruwsm run demo_vertex_cover demo_profit demo_facility_location --out results/demo --brief

demo-designs-and-features:
	@$(BIN)/ruwsm run demo_a_optimal demo_d_optimal demo_regression --out results/demo --brief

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
	$(BIN)/python -m pip install --quiet --no-compile --editable ".[$*]"
	touch $@
