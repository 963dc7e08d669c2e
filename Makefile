# Each target sets up what it needs in .venv. To use an environment of your own: make BIN=its/bin
PYTHON ?= python3
PROFILE ?= quick
BIN ?= .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
needs = $(if $(filter .venv/%,$(BIN)),.venv/has-$(1))

.PHONY: figures recompute publish lab html test test-fast test-browser test-install lint benchmarks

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

benchmarks: $(call needs,benchmarks)
	for name in sweep stages libraries walk lattices plan release figures; do "$(BIN)/python" benchmarks/$$name.py || exit; done

# An environment belongs to the folder where it was made. After a copy or a move, start again.
ifneq ($(shell cat .venv/checkout 2> /dev/null),$(shell pwd -P))
.PHONY: .venv/checkout
endif
.venv/checkout:
	$(PYTHON) -m venv --clear .venv
	pwd -P > $@

.venv/has-%: pyproject.toml .venv/checkout
	"$(BIN)/python" -m pip install --quiet --editable ".$(if $(filter base,$*),,[$*])"
	touch $@
