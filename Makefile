# Each target makes .venv and installs what it needs. `make help` lists them.
PYTHON ?= $(shell for p in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$p -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$p && break; done)
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable
PARALLEL := --numprocesses logical --maxprocesses 2 --dist loadfile

.PHONY: help install dev demo serve test test-slow test-newest lint format kafka bench rosters schemas dashboard pins

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "make %-11s  %s\n", $$1, $$2}' Makefile

demo: install ## Run the example cafe through the embedded service
	@$(BIN)/shiftloom demo $(ARGS)

serve: install ## Run the service
	@$(BIN)/shiftloom serve $(ARGS)

test: $(VENV)/.test ## Run the quick tests (ARGS go to pytest)
	$(BIN)/python -m pytest -q $(PARALLEL) -m "not slow" $(ARGS)

test-slow: dev ## Run the other tests: faults, browser, packaging, chart, Prometheus
	$(BIN)/python -m pytest -q $(PARALLEL) -m slow $(ARGS)

NEWEST = $(shell bash .ci/newest-python)
test-newest: ## Run the quick tests on the newest Python of this machine, in .venv-newest
	$(MAKE) test VENV=.venv-newest PYTHON=$(NEWEST)

lint: dev ## Check style, types and the direction of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

format: dev ## Format the code and sort its imports
	$(BIN)/ruff check --select I --fix .
	$(BIN)/ruff format .

kafka: install ## Run Apache Kafka on 127.0.0.1:9092, or on KAFKA_PORT (needs Java 17 and Maven)
	@$(BIN)/python -m tests.support.kafka $(KAFKA_PORT)

NAME := search
bench: dev ## Run benchmarks/NAME.py, as in: make bench NAME=scale ARGS=--help
	$(BIN)/python -m benchmarks.$(NAME) $(ARGS)

rosters: $(VENV)/.test ## Record the seeded rosters again, after a change that is meant to alter the search
	$(BIN)/python -m tests.solver.recorded

schemas: install ## Generate the JSON Schema and AsyncAPI files
	$(BIN)/python -m shiftloom_schemas.specs schemas/json

dashboard: $(VENV)/.test ## Generate the Grafana dashboard
	$(BIN)/python -m deploy.grafana.dashboard

pins: dev ## Bring constraints.txt in line with pyproject.toml (ARGS=--upgrade for newer versions)
	$(BIN)/uv pip compile --quiet pyproject.toml --all-extras --universal --python-version 3.11 \
		--no-annotate --custom-compile-command "make pins" --output-file constraints.txt $(ARGS)

install: $(VENV)/.product ## Install the product alone

dev: $(VENV)/.dev ## Install the product and every development tool

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "Shiftloom needs Python 3.11 or later. Install it, or set PYTHON=/path/to/python." >&2; exit 1; }
	$(PYTHON) -m venv $(VENV)

$(VENV)/.product: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing Shiftloom into $(VENV) ..."
	@$(INSTALL) .
	@touch $@

$(VENV)/.test: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing Shiftloom and its test tools into $(VENV) ..."
	@$(INSTALL) ".[test]"
	@touch $(VENV)/.product $@

$(VENV)/.dev: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing Shiftloom and its development tools into $(VENV) ..."
	@$(INSTALL) ".[test,dev]"
	@touch $(VENV)/.product $(VENV)/.test $@
