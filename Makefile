PYTHON ?= python3
BIN := .venv/bin
# The libraries that pyproject.toml holds back on every platform.
CAPPED := pyomo streamlit
LOCK := build/uv/bin/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
	--fork-strategy fewest --no-annotate --custom-compile-command "make lock" --quiet \
	--output-file constraints.txt

.PHONY: run test lint bench lock upgrade newest

run: .venv/.app
	$(BIN)/reliefnet app

test: .venv/.dev
	$(BIN)/pytest -n 2 --dist loadfile

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.dev
	$(BIN)/python -m benchmarks

# Bring the lock in step with pyproject.toml, changing as few versions as possible.
lock: build/uv/bin/uv
	$(LOCK)

# Lock the newest versions that pyproject.toml allows.
upgrade: build/uv/bin/uv
	$(LOCK) --upgrade

# Run the tests on the newest versions, past the lock and the caps, in an environment of their own.
newest:
	$(PYTHON) -m venv --clear build/newest
	build/newest/bin/python -m pip install --quiet -e ".[dev]"
	build/newest/bin/python -m pip install --upgrade --no-warn-conflicts $(CAPPED)
	build/newest/bin/pytest -n 2 --dist loadfile --ignore tests/test_lock.py

build/uv/bin/uv:
	$(PYTHON) -m venv build/uv
	build/uv/bin/python -m pip install --quiet uv

$(BIN)/python:
	@$(PYTHON) -c 'import sys; (3, 11) <= sys.version_info < (3, 16) or sys.exit( \
		"The locked versions need Python 3.11 to 3.15. Name one: make run PYTHON=python3.13")'
	$(PYTHON) -m venv .venv

.venv/.app: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --only-binary :all: -c constraints.txt -e ".[dev]"
	touch $@ .venv/.app
