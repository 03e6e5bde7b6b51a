# Each target does its own set-up. It needs Python 3.11 or newer, and nothing else.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench studies docs pins

run: .venv/.run
	@$(BIN)/warranty run data/air-conditioner

test: .venv/.dev
	$(BIN)/pytest -n 2 --dist loadfile -q

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/.bench
	$(BIN)/python -m benchmarks.speed $(ONLY)

studies: .venv/.run
	$(BIN)/python -m benchmarks.studies $(ONLY)

docs: .venv/.run
	$(BIN)/python -m warranty.warehouse.dictionary > docs/data-dictionary.md

# Needs uv. The smaller sets keep the versions of the largest.
COMPILE := uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-header --no-annotate
pins:
	$(COMPILE) --extra dev --extra dask --extra postgresql --extra bench -o requirements/bench.txt
	$(COMPILE) --extra dev --extra dask --extra postgresql -c requirements/bench.txt -o requirements/dev.txt
	$(COMPILE) -c requirements/bench.txt -o requirements/run.txt

.venv/.%: requirements/%.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.11")'
	@echo "Installing the pinned packages into .venv; this takes a minute or two."
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@$(BIN)/pip install --quiet --disable-pip-version-check --no-deps -r $<
	@$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --editable .
	@touch $@
