PYTHON ?= python3
VENV ?= .venv
# If a complete front takes longer than this, a lower bound is stored.
REFERENCE_SECONDS ?= 600
BIN := $(VENV)/bin
READY := $(VENV)/.installed
READY_WITHOUT_DEV := $(VENV)/.installed-without-dev
BENCH := $(BIN)/fleetfront-bench

.PHONY: install test lint bench references regress baseline history publish clean

install: $(READY)

# Benchmarks need no linters or test tools, which are slow to install.
$(READY): EXTRAS := peers,cluster,dev
$(READY_WITHOUT_DEV): EXTRAS := peers,cluster
$(READY) $(READY_WITHOUT_DEV): pyproject.toml requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: set PYTHON")'
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c requirements.lock -e '.[$(EXTRAS)]'
	touch $(sort $@ $(READY_WITHOUT_DEV))

test: $(READY)
	$(BIN)/pytest -n 2 --dist worksteal

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Benchmarks write to results/runs/, and resume if interrupted. See docs/benchmarks.md.
bench: $(READY_WITHOUT_DEV)
	$(BENCH) run figure2

# bench-full, bench-paper, bench-ablation and so on: any suite of benchmarks/suites/.
# bench-optima needs FOLDER, which holds its instances.
bench-%: $(READY_WITHOUT_DEV)
	$(BENCH) run $* $(if $(FOLDER),--folder "$(FOLDER)")

references: $(READY)
	$(BENCH) library solve
	$(BENCH) references regress --out results/references --time-limit $(REFERENCE_SECONDS)

regress: $(READY)
	$(BENCH) regress

baseline: $(READY)
	$(BENCH) baseline

history: $(READY)
	$(BENCH) history

# Publishes those of the suites that have been run.
publish: $(READY)
	@for suite in figure2 paper fronts middle dense scale full ablation optima shapes day duties one-lane held-out; do \
		if test -f results/runs/$$suite/benchmark.json; \
		then $(BENCH) publish results/runs/$$suite || exit; \
		else echo "$$suite has not been run"; fi; \
	done
	$(BENCH) evaluation --out results/evaluation.md

# Also drops the compiled kernels.
clean:
	find . -name __pycache__ -not -path './.venv*' -prune -exec rm -r {} +
