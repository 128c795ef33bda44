PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
CYTHON_SOURCES = $(shell find ruwsm_core -name '*.pyx' -o -name '*.pxd')
C_HEADERS = $(shell find ruwsm_core -name '*.h')

.PHONY: install build demo demo-first-half demo-second-half test test-checked lint reproduce bench

install: $(VENV)/has-test build

# Installing also builds, so a second make looks at the files only after that.
build: $(VENV)/has-libraries
	@$(MAKE) --no-print-directory --silent $(VENV)/built

# Much of a demo is drawing, which keeps one core busy for each process. So two halves run side by side.
demo: build
	@$(MAKE) --no-print-directory --jobs 2 demo-first-half demo-second-half
	@echo; echo "Open these pages in a browser. Each compares the algorithms on one problem."; ls results/demo/*/report.html

demo-first-half:
	@$(BIN)/ruwsm run demo_vertex_cover demo_profit demo_regression --out results/demo --brief --jobs 1

demo-second-half:
	@$(BIN)/ruwsm run demo_a_optimal demo_d_optimal demo_facility_location --out results/demo --brief --jobs 1

test: install
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

# The tests of the compiled code, on a copy of the package whose extensions check every index.
CHECKED = build/checked/package
CHECKED_TESTS ?= tests/algorithms tests/compiled tests/objectives tests/facility tests/design/test_design_properties.py \
	tests/problems/test_profit.py tests/data/test_read_graph.py tests/test_api.py
test-checked: $(VENV)/has-test
	RUWSM_BOUNDS_CHECKS=1 $(BIN)/python setup.py --quiet build --build-lib $(CHECKED)
	RUWSM_BOUNDS_CHECKS=1 PYTHONPATH=$(abspath $(CHECKED)) $(BIN)/pytest $(CHECKED_TESTS)

lint: $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	@# It runs pycodestyle, which it looks for on the path.
	PATH="$(abspath $(BIN)):$$PATH" cython-lint $(CYTHON_SOURCES)
	$(BIN)/mypy

reproduce: build
	$(BIN)/ruwsm reproduce --out results/paper

bench: $(VENV)/has-bench build
	$(BIN)/python scripts/bench.py $(PARTS)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

# One stamp file for each extra that is installed, and one for the libraries that ruwsm itself needs.
$(VENV)/has-%: pyproject.toml | $(BIN)/python
	$(BIN)/python scripts/install.py $(filter-out libraries,$*)
	@touch $@ $(VENV)/has-libraries $(VENV)/built

# setup.py compiles only the extensions that an edit affects. The stamp has the time at which it began.
$(VENV)/built: $(CYTHON_SOURCES) $(C_HEADERS) setup.py
	touch $@.new
	$(BIN)/python setup.py --quiet build_ext --inplace
	mv $@.new $@
