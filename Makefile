# Each target makes the environment it needs, in .venv.
PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint examples generated

demo: .venv/.runs
	@$(BIN)/trialspec build examples/chw_wales.trial

test: .venv/.develops
	$(BIN)/pytest -n auto

# mypy and import-linter cannot follow the folder mapping of an editable install, so they read a built copy.
lint: .venv/.develops
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build
	$(BIN)/pip install --quiet --no-deps --no-build-isolation --target build/copy .
	cd build/copy && ../../$(BIN)/mypy --config-file ../../pyproject.toml -p trialspec
	cd build/copy && ../../$(BIN)/lint-imports --no-cache --no-logo ../../pyproject.toml
	rm -rf build

examples: .venv/.develops
	for spec in examples/*.trial; do $(BIN)/trialspec build $$spec -o $${spec%.trial}.md || exit; done

generated: .venv/.develops
	$(BIN)/python -m trialspec.grammar.generate
	cp grammar/trial.tmLanguage.json editors/vscode/
	$(BIN)/python docs/tables.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.runs: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable .
	@touch $@

.venv/.develops: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --editable ".[dev]"
	@touch $@ .venv/.runs
