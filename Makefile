PYTHON ?= $(firstword $(foreach name,python3 python3.13 python3.12 python3.11,$(shell $(name) -c 'import sys; sys.version_info >= (3, 11) and print("$(name)")' 2>/dev/null)))
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable
BIOME := npx --yes @biomejs/biome@2.6.11
KERNELS := $(shell find bidpack/kernels bidpack/nearboolean bidpack/solver -name '*.py')

.PHONY: run test test-slow lint benchmark

run: .venv/installed .venv/kernels
	@exec $(BIN)/bidpack serve $(ARGS)

test: .venv/installed-dev .venv/kernels
	@echo "Compiling the kernels (about a minute, the first time only)"
	@$(BIN)/python -c "import bidpack.solving; bidpack.solving.warm_up()"
	$(BIN)/python -m pytest -n 2 --dist worksteal -m 'not slow' $(ARGS)

test-slow: .venv/installed-dev .venv/kernels
	$(BIN)/python -m pytest -n 2 --dist worksteal -m slow $(ARGS)

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIOME) ci --error-on-warnings

benchmark: .venv/installed-benchmark .venv/kernels
	$(BIN)/python -m benchmarks.solvers $(ARGS)

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "bidpack needs Python 3.11 or later; name one with PYTHON=/path/to/python"; exit 1; }
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing bidpack into .venv"
	@$(INSTALL) .
	@touch $@

.venv/installed-%: pyproject.toml constraints.txt | $(BIN)/pip
	@echo "Installing bidpack and its $* tools into .venv"
	@$(INSTALL) ".[$*]"
	@touch $@ .venv/installed

# numba does not notice that a kernel called from another file has changed.
.venv/kernels: $(KERNELS) | $(BIN)/pip
	@find bidpack -name '*.nb[ic]' -delete
	@touch $@
