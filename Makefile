PYTHON ?= python3
BIN := .venv/bin

.PHONY: fuzz test lint gate bench

fuzz: .venv/.run
	$(BIN)/tropcheck fuzz $(ARGS)

test: .venv/.dev
	$(BIN)/tropcheck compile
	$(BIN)/pytest -q -n auto $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

gate: .venv/.run
	$(BIN)/tropcheck compile
	$(BIN)/tropcheck gate $(ARGS)

bench: .venv/.dev
	-$(BIN)/python -m pip install --quiet --editable '.[bench]' # Not every platform has Yices.
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q tropcheck oracles
	touch $@

.venv/.dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	$(BIN)/python -m compileall -q tropcheck oracles
	touch $@ .venv/.run
