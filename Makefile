# Every command sets up .venv from requirements.txt when it needs to. Nothing else uses the network.

PYTHON ?= python3
NOTEBOOKS := $(wildcard index.ipynb chapters/[0-9]*.ipynb)
NB ?= $(NOTEBOOKS)

BIN := .venv/bin
PIP := $(BIN)/python -m pip --disable-pip-version-check
PYTEST := $(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist loadfile
READY := .venv/.project-installed

# Notebooks see the commands and the kernel of .venv first, and draw their figures inline.
export PATH := $(CURDIR)/$(BIN):$(PATH)
export JUPYTER_PATH := $(CURDIR)/_ext/brics_site/jupyter
unexport MPLBACKEND

.PHONY: help book test lint lab bench refresh pins clean
.NOTPARALLEL:

help:
	@echo "make book     execute every notebook and build the site in _build/html"
	@echo "make test     lint, types, tests, and the stored outputs of every notebook"
	@echo "make lint     lint and types only"
	@echo "make lab      open the notebooks in JupyterLab"
	@echo "make bench    time the library beside its peers; WRITE=1 updates the speed page"
	@echo "make refresh  store fresh outputs in the notebooks, or in one with NB=path"
	@echo "make pins     rewrite requirements.txt with the newest versions allowed"
	@echo "make clean    remove the site and the caches, and keep .venv"

book: $(READY)
	rm -rf _build
	$(BIN)/jupyter-book build .

test: lint
	$(PYTEST)
	$(PYTEST) --nbval --nbval-current-env $(NOTEBOOKS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

# In a container the only user is often root.
lab: $(READY)
	$(BIN)/jupyter-lab --allow-root index.ipynb

bench: $(READY)
	$(BIN)/python benchmarks/run.py $(if $(WRITE),--write)

refresh: $(READY)
	$(BIN)/python scripts/refresh.py $(NB)

# This one runs outside .venv, so that it can mend pins that no longer install.
pins:
	@$(CHECK_PYTHON)
	$(PYTHON) scripts/pins.py

clean:
	rm -rf _build dist .hypothesis .mypy_cache .pytest_cache .ruff_cache
	find . -name .venv -prune -o \( -name __pycache__ -o -name .ipynb_checkpoints \) -prune -exec rm -rf {} +

CHECK_PYTHON = $(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || { \
	echo "Python 3.11 or later is needed, and '$(PYTHON)' is older or missing." >&2; \
	echo "Name another, as in: make $(MAKECMDGOALS) PYTHON=python3.12" >&2; exit 1; }

# Each stamp is written last, so an interrupted install is run again.
.venv/.pins-installed: requirements.txt
	@rm -f $@
	@$(PIP) --version >/dev/null 2>&1 || { $(CHECK_PYTHON); $(PYTHON) -m venv --clear .venv; }
	$(PIP) install --quiet --requirement requirements.txt
	@$(BIN)/python -c 'import matplotlib.font_manager'
	@touch $@

$(READY): .venv/.pins-installed pyproject.toml
	$(PIP) install --quiet --no-deps --no-build-isolation --editable .
	@touch $@
