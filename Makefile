# Each target sets up what it needs in .venv. To use an environment of your own: make BIN=its/bin
PYTHON ?= python3
PROFILE ?= quick
# A .venv that lacks our file `checkout` is the user's own, and is left alone.
VENV := $(if $(wildcard .venv),$(if $(wildcard .venv/checkout),.venv,.venv-make),.venv)
ifeq ($(origin BIN),undefined)
BIN = $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
needs = $(VENV)/has-$(1)
endif

.PHONY: figures recompute publish lab html test test-fast test-browser test-install lint lint-js benchmarks

figures: $(call needs,base)
	"$(BIN)/python" -m dacnb figures "$(PROFILE)"

# The paper's figures from nothing. It takes hours, says how many first, and resumes.
recompute: $(call needs,base)
	"$(BIN)/python" -m dacnb figures paper -p shipped false -p max_minutes 10000

# The only target that changes committed files.
publish: $(call needs,base)
	"$(BIN)/python" -m dacnb figures paper --store samples
	"$(BIN)/python" tools/publish.py

lab: $(call needs,lab)
	PATH="$(abspath $(BIN)):$$PATH" "$(BIN)/python" -m jupyterlab notebooks/01_model.ipynb --ServerApp.root_dir=.

html: $(call needs,book)
	"$(BIN)/python" -m sphinx -q -E -W --keep-going -c docs -d build/book . html
	@echo "Open html/index.html."

test: $(call needs,test)
	"$(BIN)/python" -m pytest -n auto --maxprocesses 4 --dist worksteal

test-fast: $(call needs,test)
	"$(BIN)/python" -m pytest -n auto --maxprocesses 4 --dist worksteal -m "not slow and not browser and not install"

test-browser: $(call needs,test) html
	"$(BIN)/python" -m pytest -m browser

test-install: $(call needs,test)
	"$(BIN)/python" -m pytest -m install

lint: $(call needs,test) $(call needs,lint)
	"$(BIN)/python" -m ruff check .
	"$(BIN)/python" -m ruff format --check .
	"$(BIN)/python" -m mypy
	"$(BIN)/lint-imports" --no-logo
	"$(BIN)/python" -m check_jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml
	"$(BIN)/python" -m check_jsonschema --builtin-schema vendor.citation-file-format CITATION.cff

lint-js: tests/teaching_page/node_modules
	cd tests/teaching_page && npm run --silent lint

tests/teaching_page/node_modules: tests/teaching_page/package-lock.json
	cd tests/teaching_page && npm ci --silent
	touch $@

benchmarks: $(call needs,benchmarks)
	for name in sweep sweep_steps libraries walk lattices plan studies cylinder thickness graphs boxes explorer waiting; do "$(BIN)/python" benchmarks/$$name.py || exit; done

# Start again if nothing could be installed, as with too old a Python, or if the folder has moved.
ifneq ($(if $(wildcard $(VENV)/has-*),$(shell cat $(VENV)/checkout)),$(shell pwd -P))
.PHONY: $(VENV)/checkout
endif
$(VENV)/checkout:
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 10) and 'dacnb needs Python 3.10 or later; name one, as in make PYTHON=python3.12')"
	$(PYTHON) -m venv --clear $(VENV)
	pwd -P > $@

$(VENV)/has-%: pyproject.toml $(VENV)/checkout
	"$(BIN)/python" -m pip install --quiet --editable ".$(if $(filter base,$*),,[$*])"
	touch $@
