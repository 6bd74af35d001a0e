PYTHON ?= python3
BIN := .venv/bin
# Outside the checkout: Wine's drive Z: is a link to /, and pip would search all of it for packages.
export WINDOWS_HOME ?= $(HOME)/.cache/lotsizing-windows
WINDOWS_TESTS ?= $(addprefix tests/lotsizing/,test_cli.py solvers/test_child.py io/test_saving.py \
	methods/capacitated/test_arc_builder.py) tests/experiments/test_runner.py \
	tests/preprocessing/test_cache_folder.py tests/test_stored_formats.py

.PHONY: demo board compiled test lint docs notebooks parts lowest windows

demo: .venv/.base
	$(BIN)/lotsizing solve examples/filling_line.xlsx --time-limit 10 --out report.html
	@echo "\nThe report is in report.html."

board: .venv/.board
	$(BIN)/lotsizing board examples/filling_line.xlsx

# Compiled ahead, since the tests start many processes, which may not be allowed to keep their bytecode.
compiled: .venv/.dev
	$(BIN)/python -m compileall -q lotsizing models preprocessing experiments
	$(BIN)/python -m tests.compile_ahead

test: compiled
	$(BIN)/pytest -q -n 2 --dist loadgroup

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

docs: .venv/.dev
	$(BIN)/python docs/field_tables.py
	$(BIN)/python docs/reference_pages.py
	$(BIN)/sphinx-build -q -W --keep-going -E -c docs . build/manual
	@echo "The manual starts at build/manual/README.html."

notebooks: .venv/.dev
	$(BIN)/python docs/run_notebooks.py

parts: .venv/.dev
	$(BIN)/python -m tests.switch_off "$(PARTS)"

lowest:
	$(PYTHON) -m venv build/lowest
	build/lowest/bin/python -c "import tomllib; print(*tomllib.load(open('pyproject.toml', 'rb'))['project']['dependencies'], sep='\n')" | sed 's/>=/==/' > build/lowest/pins.txt
	build/lowest/bin/python -m pip install -q -e ".[dev]" -c build/lowest/pins.txt
	NUMBA_CACHE_DIR=build/lowest/cache build/lowest/bin/pytest -q -n 2 $(TESTS)

windows: $(WINDOWS_HOME)/.ready
	tests/windows/python.sh -m pytest -q -ra -o addopts= -p no:cacheprovider $(WINDOWS_TESTS)

$(WINDOWS_HOME)/.ready: pyproject.toml tests/windows/setup.sh | $(BIN)/python
	tests/windows/setup.sh $(WINDOWS_HOME) $(BIN)/python
	touch $@

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.base: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e .
	touch $@

.venv/.board: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[board]"
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -q -e ".[dev]"
	touch $@
