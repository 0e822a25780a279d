PYTHON ?= python3
# Only `make run HOST=...` changes it: some shells and conda export a HOST of their own.
HOST := 127.0.0.1
PORT ?= 8000
# `make run RATINGS_ONLY=1` serves the paper's own recipe.
RATINGS_ONLY :=
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --no-compile --disable-pip-version-check --constraint constraints.txt
# On all cores and without the libraries' own tests: this takes a fraction of pip's time.
COMPILE := $(BIN)/python -m compileall -qq -j 0 -x '/tests/' .venv/lib app || true

.PHONY: run test check browser

run: .venv/.run
	$(BIN)/reelpick serve --host $(HOST) --port $(PORT) $(if $(filter-out 0 no false,$(RATINGS_ONLY)),--ratings-only)

test: .venv/.dev browser
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadgroup --no-loadscope-reorder

check: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

browser: .venv/.dev
	@test -n "$$REELPICK_TEST_CHROMIUM" || command -v chromium-headless-shell >/dev/null \
		|| command -v chromium >/dev/null || command -v chromium-browser >/dev/null \
		|| $(BIN)/playwright install chromium \
		|| echo "Chromium could not be installed, so the browser tests will be skipped. Put one on PATH or in REELPICK_TEST_CHROMIUM."

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit("Reelpick needs Python 3.11 or newer: try make PYTHON=python3.13" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv

.venv/.run: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing Reelpick into .venv; the first time takes a minute or two."
	$(INSTALL) --editable .
	@$(COMPILE)
	@touch $@

.venv/.dev: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing Reelpick and its test tools into .venv; the first time takes a minute or two."
	$(INSTALL) --editable '.[dev]'
	@$(COMPILE)
	@touch $@ .venv/.run
