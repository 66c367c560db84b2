PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
CYTHON := $(shell find docgram_ext -name '*.pyx' -o -name '*.pxd' -o -name '*.h')

.PHONY: demo test lint clean

demo: $(VENV)/product
	$(BIN)/docgram parse examples/page.xml -o build/demo/page.xml
	$(BIN)/docgram parse examples/page.xml -f svg -o build/demo/page.svg
	@echo "The structure is in build/demo/page.xml, and its picture in build/demo/page.svg."

test: lint
	$(BIN)/python -m pytest

lint: $(VENV)/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

clean:
	rm -rf $(VENV) build docgram.egg-info
	find docgram_ext -name '*.so' -delete

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/product: pyproject.toml setup.py $(CYTHON) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/tools: pyproject.toml setup.py $(CYTHON) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	touch $@ $(VENV)/product
