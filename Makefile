# Every target sets up what it needs in .venv.

PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
export PATH := $(BIN):$(PATH)
# The tests and the scorers read the same PDFs, and need not fill the user's own cache.
export SPECMILL_CACHE ?= $(CURDIR)/build/cache
# Without bytecode, each of the tests' many commands would compile all that it imports.
unexport PYTHONDONTWRITEBYTECODE
SHARED := ../shared
# Each worker takes a stretch of the tests, so that few fixtures are built by more than one.
WORKERS := -q -n auto --dist worksteal
# The tests build their own C with -O3. What pip builds for them need only work.
PYTEST := CFLAGS=-O0 $(BIN)/python -m pytest $(WORKERS)
# These test long exchanges with a device, which are Python on either path, so they run only once.
EXCHANGES := $(addprefix modbus/test_,careful_writes commands dumps large_map refusals soak troubles) \
	$(addprefix nexus/test_nexus_,commands ports procedures settings steps upkeep)
WITHOUT_EXCHANGES := $(EXCHANGES:%=--ignore=tests/package/%.py)
RELEASES := 130fc64
FUZZ_SECONDS ?= 600

.PHONY: demo test lint current suite sanitize corpus released lowest accept regen site bench \
	fuzz soak home-assistant foreign system-packages native clean

demo: .venv/installed
	$(BIN)/specmill build examples/demo/manual.pdf --out build/demo --package demo --name meter
	$(BIN)/python -m pip install -qq --force-reinstall ./build/demo
	$(BIN)/python examples/demo/decode_sample.py

# The first four use one core each. `sanitize` replaces the built C, so it must run alone.
test: .venv/dev-installed
	$(MAKE) --no-print-directory -j2 lint current released lowest
	$(MAKE) --no-print-directory -j1 suite sanitize corpus

lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check -q .
	$(BIN)/mypy generator
	$(BIN)/mypy generated/meterformats
	$(BIN)/mypy benchmarks examples
	$(BIN)/lint-imports

current: .venv/installed
ifneq ($(wildcard $(SHARED)),)
	$(BIN)/specmill extract --sources $(SHARED)/sources --check --strict
else
	@echo "Not checking the specs against their documents: $(SHARED) is absent."
endif
	$(BIN)/specmill generate --check

suite: .venv/dev-installed system-packages
	$(PYTEST)
	SPECMILL_PURE=1 $(PYTEST) tests/package $(WITHOUT_EXCHANGES)

sanitize: .venv/dev-installed
	$(BIN)/python -m tests.support.sanitized $(WORKERS) $(WITHOUT_EXCHANGES)

corpus: native
ifneq ($(wildcard $(SHARED)),)
	$(BIN)/python -m tests.support.corpus_scores
	PYTHONPATH=$(CURDIR)/generated $(BIN)/python -B $(SHARED)/cases/run.py
else
	@echo "Not scoring extraction: $(SHARED) is absent."
endif

released: native
ifneq ($(wildcard $(SHARED)),)
	for commit in $(RELEASES); do \
	  PYTHONPATH=$(CURDIR)/generated $(BIN)/python -B $(SHARED)/released.py $$commit || exit 1; done
	$(BIN)/python -B $(SHARED)/revisions/check.py
else
	@echo "Not comparing with the last release: $(SHARED) is absent."
endif

lowest: native
	$(BIN)/python -m tests.platforms.lowest

accept: .venv/installed
	$(BIN)/python -m tests.support.cases

regen: .venv/installed
	$(BIN)/specmill extract --strict
	$(BIN)/specmill generate
	$(BIN)/specmill schema > docs/spec.schema.json
	$(BIN)/python -m tests.support.command_reference
	$(BIN)/python -m tests.support.code_reference

site: .venv/installed
	$(BIN)/specmill docs

bench: native
	PYTHONPATH=generated $(BIN)/python -m benchmarks

fuzz: .venv/dev-installed
	$(BIN)/python -m tests.fuzz --seconds $(FUZZ_SECONDS)

soak: .venv/dev-installed
	SPECMILL_POLLS=10000 $(BIN)/python -m pytest -s tests/package/modbus/test_soak.py

home-assistant: .venv/dev-installed
	$(BIN)/python -m tests.home_assistant

foreign: .venv/dev-installed
	$(BIN)/python -m tests.platforms.foreign

native: .venv/dev-installed
	$(BIN)/python -m tests.support.native generated/meterformats/_runtime

# Independent peers for the tests. Without them those tests skip, or under CI, fail.
system-packages:
	@if command -v chromium >/dev/null && command -v mbpoll >/dev/null && command -v cobc >/dev/null; then :; \
	elif command -v apt-get >/dev/null && [ "$$(id -u)" = 0 ]; then \
	  apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -y -qq chromium mbpoll gnucobol; \
	else echo "Install chromium, mbpoll and gnucobol to run the tests that use them."; fi

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install -q -e .
	touch $@

.venv/dev-installed: .venv/installed
	$(BIN)/python -m pip install -q -e '.[dev,bench]'
	touch $@

clean:
	rm -rf .venv build
