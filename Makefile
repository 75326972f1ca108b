# Needs only Python 3.11+ and make: uv goes into .tools, the project into .venv.
PYTHON ?= python3
UV := .tools/bin/uv
BIN := .venv/bin
PACKAGES := myoclock gateway streams twin mobile_api storage scoring

.PHONY: setup demo test lint faults bench

setup: .venv/.ready

$(UV):
	$(PYTHON) -m venv .tools
	.tools/bin/pip install --quiet uv

.venv/.ready: pyproject.toml uv.lock | $(UV)
	$(UV) sync --quiet --frozen --all-extras --python .tools/bin/python
	$(BIN)/python -m compileall -q $(PACKAGES)
	@touch $@

demo: setup
	$(BIN)/myoclock demo $(ARGS)

test: setup
	$(BIN)/pytest -q -n 3 --dist loadfile --no-loadscope-reorder $(ARGS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

faults: setup
	MYOCLOCK_TEST_KILLS=50 MYOCLOCK_TEST_SEED=$${SEED:-2} $(BIN)/pytest -q -s tests/system/test_kills.py $(ARGS)

bench: setup build/libemg/.ready
	$(BIN)/python -m benchmarks $(ARGS)

# The peer of the features benchmark. It needs numpy<2, hence an environment of its own.
build/libemg/.ready: | $(UV)
	$(UV) venv --quiet --allow-existing --python .tools/bin/python build/libemg
	$(UV) pip install --quiet --python build/libemg/bin/python libemg==2.0.3 'numpy<2'
	@touch $@
