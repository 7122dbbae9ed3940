"""The `trialspec` command."""

import gc
import io
import os
import sys
from pathlib import Path

from trialspec.dsl.diagnostics import SpecError

from . import checking
from .output import tell

_INTERRUPTED = 130


def main() -> None:
    # The matrices are small, so extra BLAS threads only cost start-up time and compete with the simulation's own.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A run makes many small objects and few cycles.
    gc.set_threshold(200_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")
    try:
        _dispatch(sys.argv[1:])
    except SpecError as error:
        tell(error)
        sys.exit(1)
    except MemoryError:
        tell("error: this needs more memory than the machine has")
        sys.exit(1)
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)


def _dispatch(arguments: list[str]) -> None:
    """Hooks and editors run `check` and `fmt` at each save, and loading Typer would take longer than either."""
    specs = [Path(word) for word in arguments[1:] if not word.startswith("-")]
    command = [*arguments[:1], *(word for word in arguments[1:] if word.startswith("-"))]
    if specs and command == ["check"]:
        sys.exit(checking.check(specs))
    if specs and command in (["fmt"], ["fmt", "--check"]):
        sys.exit(checking.reformat(specs, only_check="--check" in command))
    from .app import app

    app(prog_name="trialspec")
