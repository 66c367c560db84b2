PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
CYTHON := $(shell find docgram_ext -name '*.pyx' -o -name '*.pxd' -o -name '*.h')
DOCGRAM_SHARED ?= ../shared

.PHONY: demo test accuracy lint lowest wheel clean

demo: $(VENV)/product
	$(BIN)/docgram parse examples/paper.pdf -f markdown -o build/demo/paper.md
	$(BIN)/docgram parse examples/paper.pdf -o build/demo/paper.xml
	$(BIN)/docgram parse examples/paper.pdf -f svg -o build/demo/paper.svg
	$(BIN)/docgram parse examples/paper.pdf -f html -o build/demo/paper.html
	@echo "examples/paper.pdf is converted. In build/demo, paper.md has the Markdown, paper.xml the structure,"
	@echo "paper.svg its picture, and paper.html a viewer for the browser."

test: lint
	$(BIN)/python -m compileall -q docgram  # the tests start the command hundreds of times
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile

# All rows take about a quarter of an hour; `make accuracy ROWS="papers formulas"` runs some.
accuracy: $(VENV)/tools
	$(BIN)/python $(DOCGRAM_SHARED)/judge/scoreboard.py --docgram $(abspath $(BIN))/docgram $(ROWS)

lint: $(VENV)/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

# The tests again, with each dependency at the lowest version that pyproject.toml allows.
LOWEST := import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["dependencies"], sep="\n")
lowest:
	mkdir -p build
	$(PYTHON) -c '$(LOWEST)' | sed 's/>=/==/' > build/lowest.txt
	PIP_CONSTRAINT=$(abspath build/lowest.txt) $(MAKE) VENV=build/lowest build/lowest/tools
	build/lowest/bin/python -m pytest --numprocesses 2 --dist loadfile $(TESTS)

# A Linux wheel in build/wheel, tried in an environment that has no compiler on its path.
wheel:
	rm -rf build/wheel
	$(PYTHON) -m venv build/wheel/maker
	build/wheel/maker/bin/pip install --quiet auditwheel build patchelf
	build/wheel/maker/bin/python -m build --wheel --outdir build/wheel/plain
	PATH=$(abspath build/wheel/maker/bin):$$PATH auditwheel repair --wheel-dir build/wheel build/wheel/plain/*.whl
	$(PYTHON) -m venv build/wheel/user
	PATH=/none build/wheel/user/bin/pip install --quiet --only-binary :all: build/wheel/*.whl
	PATH=/none build/wheel/user/bin/python .ci/try_wheel.py examples/paper.pdf

clean:
	rm -rf $(VENV) build docgram.egg-info
	find docgram_ext -name '*.so' -delete

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/product: pyproject.toml setup.py $(CYTHON) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

# The extra's packages alone: installing `.[dev]` would compile the extensions a second time.
DEV := import tomllib; print(*tomllib.load(open("pyproject.toml", "rb"))["project"]["optional-dependencies"]["dev"])
$(VENV)/tools: $(VENV)/product
	$(BIN)/python -m pip install --quiet $$($(BIN)/python -c '$(DEV)')
	touch $@
