PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)

# setuptools warns about every editable install of this layout.
INSTALL := PYTHONWARNINGS=ignore "$(BIN)/pip" install
SCRIPTS := assets tests/js eslint.config.mjs

.PHONY: run test test-fonts lint format check-install

run: .venv/installed
	"$(BIN)/jplse" $(ARGS)

test: lint .venv/browser
	"$(BIN)/node" --test tests/js/*.test.mjs
	"$(BIN)/python" -c "from jplse_core.solver.run import warm_up; warm_up()"
	"$(BIN)/pytest" --numprocesses auto --maxprocesses 4 --dist loadfile

# The browser tests with a wide font and with a narrow one, each as the machine's only font.
test-fonts: .venv/browser
	JPLSE_FONT="DejaVu Sans" "$(BIN)/pytest" tests/browser
	JPLSE_FONT="Liberation Sans" "$(BIN)/pytest" tests/browser

lint: .venv/tools
	"$(BIN)/ruff" check
	"$(BIN)/ruff" format --check
	"$(BIN)/mypy"
	"$(BIN)/npx" eslint $(SCRIPTS)
	"$(BIN)/npx" prettier --check $(SCRIPTS)

format: .venv/tools
	"$(BIN)/ruff" check --fix-only
	"$(BIN)/ruff" format
	"$(BIN)/npx" prettier --log-level warn --write $(SCRIPTS)

# Installs the last commit as a user would, from a wheel and from git, and runs it.
check-install: .venv/tools
	"$(BIN)/python" .ci/check_install.py

.venv/installed: pyproject.toml setup.py requirements.txt
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'jplse needs Python 3.11 or later: try make PYTHON=python3.11')"
	$(PYTHON) -m venv .venv
	$(INSTALL) --quiet -r requirements.txt -e .
	@touch $@

.venv/tools: .venv/installed package-lock.json
	$(INSTALL) --quiet -r requirements.txt -e ".[dev,dask,redis]"
	"$(BIN)/npm" ci --no-audit --no-fund
	@touch $@

# Without any Chromium the browser tests skip, and say so.
.venv/browser: | .venv/tools
	@test -n "$$JPLSE_CHROMIUM" || for name in chromium chromium-browser google-chrome chrome; do \
		command -v $$name && exit; done || "$(BIN)/playwright" install chromium || true
	@touch $@
