"""The `trialspec` command. Each command imports what it needs, so that `check` and `fmt` start quickly."""

import io
import os
import sys
from typing import Annotated

import typer

from trialspec.dsl.diagnostics import SpecError
from trialspec.version import VERSION

from . import authoring, building, evidence, reviewing
from .output import tell

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)

_COMMANDS = (
    (building.build, "build study.trial -o sample_size.docx"),
    (authoring.check, "check --reporting study.trial"),
    (authoring.fmt, "fmt study.trial"),
    (authoring.init, "init stepped_wedge -o study.trial"),
    (authoring.explain, "explain study.trial clustering.icc"),
    (authoring.library, "library services/nhs_wales_2013"),
    (reviewing.diff, "diff study.trial --against HEAD"),
    (reviewing.compare, "compare wales.trial kenya.trial"),
    (evidence.simulate, "simulate study.trial --trials 5000"),
    (evidence.estimate, "estimate pilot.csv --outcome hba1c --cluster practice"),
    (evidence.score, "score records.csv --start 2024-01-01 --end 2024-12-31"),
    (authoring.lsp, "lsp"),
)
for command, example in _COMMANDS:
    app.command(epilog=f"\b\nExample: trialspec {example}")(command)


def _version(wanted: bool) -> None:
    if wanted:
        print(f"trialspec {VERSION}")
        raise typer.Exit


@app.callback(epilog="\b\nExamples:\n" + "\n".join(f"  trialspec {example}" for _, example in _COMMANDS))
def _root(
    version: Annotated[bool, typer.Option("--version", callback=_version, help="Print the version.")] = False,
) -> None:
    """Compile a .trial file to its power calculation and its protocol text."""


def main() -> None:
    # The matrices are small, so extra BLAS threads only cost start-up time and compete with the simulation's own.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        app(prog_name="trialspec")
    except SpecError as error:
        tell(error)
        sys.exit(1)
    except MemoryError:
        tell("error: this needs more memory than the machine has")
        sys.exit(1)
