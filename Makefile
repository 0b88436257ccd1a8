PYTHON ?= python3
BIN := .venv/bin

.PHONY: help demo test lint bench flash test-board test-emulator

help: ## list these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "%-14s %s\n", $$1, $$2}' Makefile

demo: .venv/user ## calibrate and measure a coal on the simulator
	@$(BIN)/adiabat demo

test: .venv/dev ## run the tests
	$(BIN)/pytest -q -n auto --dist worksteal

lint: .venv/dev ## run ruff and mypy
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	MYPYPATH=firmware $(BIN)/mypy --follow-imports=silent tools
	MYPYPATH=.venv/stubs:boards/pico $(BIN)/mypy --no-site-packages firmware

.venv/user: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Adiabat needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/dev: .venv/user
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	$(BIN)/pip install --quiet --disable-pip-version-check --upgrade --target .venv/stubs 'micropython-rp2-stubs==1.25.0.*'
	@touch $@
