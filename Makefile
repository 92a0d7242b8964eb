# Each target sets up what it needs in .venv. Choose the interpreter with `make PYTHON=python3.12 ...`.
PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: demo test lint docs schema-dump benchmark

demo: .venv/installed
	$(BIN)/pilchard demo

test: .venv/installed-dev
	$(BIN)/pytest -n 2 --dist loadgroup $(TESTS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright

docs: .venv/installed-dev
	$(BIN)/python -m manual
	$(BIN)/python -m mkdocs build

schema-dump: .venv/installed
	$(BIN)/python -m tests.database.admin.dumps

benchmark: .venv/installed-dev
	$(BIN)/python -m benchmarks

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | .venv/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --editable ".[assessment]"
	touch $@

.venv/installed-dev: pyproject.toml | .venv/pyvenv.cfg
	$(BIN)/python -m pip install --quiet --editable ".[assessment,dev]"
	touch .venv/installed $@
