PYTHON ?= python3
BIN := .venv/bin
# One more than there are cores, since many tests wait for a server or a board.
TESTERS = $(shell $(PYTHON) -c 'import os; print(min(os.cpu_count() + 1, 4))')

.PHONY: install demo test

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "cryogauge needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	touch $@

demo: install
	$(BIN)/cryogauge demo

test: install
	$(BIN)/python -m pytest --numprocesses $(TESTERS)
