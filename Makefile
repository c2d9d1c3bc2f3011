PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: lab test lint docs bench mutants

lab: $(VENV)/.installed
	$(BIN)/community-explorer lab $(or $(FILE),notebooks/1-map.ipynb)

test: $(VENV)/.installed-test
	$(BIN)/python -m tests.browser.install
	$(BIN)/python -m pytest -n 2 --dist loadgroup

lint: $(VENV)/.installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

docs: $(VENV)/.installed-docs
	$(BIN)/zensical build --strict --clean

bench: $(VENV)/.installed-bench
	$(BIN)/python -m benchmarks.$(or $(NAME),sketch)

# Takes hours. ONLY='explorer.store.*' narrows it. With no EXPLORER_DATA, the slow tests on real graphs are skipped.
mutants: $(VENV)/.installed-mutants
	EXPLORER_DATA= $(BIN)/mutmut run $(if $(ONLY),'$(ONLY)')
	$(BIN)/mutmut results | sed '/not checked/d'

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -e .
	touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install -e ".[$*]"
	touch $@ $(VENV)/.installed
