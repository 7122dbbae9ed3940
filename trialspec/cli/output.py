"""Standard output, standard error, and files that are written whole or not at all."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from trialspec.dsl.diagnostics import fault

_COLOURS = {"error": 31, "warning": 33, "note": 36}


def tell(*messages: object) -> None:
    """To standard error, with the severity in colour on a terminal."""
    in_colour = sys.stderr.isatty() and "NO_COLOR" not in os.environ and os.name != "nt"
    for message in map(str, messages):
        for line in message.split("\n"):
            head, colon, rest = line.partition(":")
            head = f"\x1b[1;{_COLOURS[head]}m{head}\x1b[0m" if in_colour and head in _COLOURS else head
            print(head + colon + rest, file=sys.stderr)
        print("\n" * ("\n" in message), end="", file=sys.stderr, flush=True)


def emit(content: str | bytes, path: Path | None = None, inputs: Iterable[Path] = (), markdown: bool = False) -> None:
    """To a file if there is one. Markdown is rendered for a terminal, and plain for a pipe."""
    data = content.encode() if isinstance(content, str) else content
    if path:
        write(path, data, inputs)
    elif markdown and sys.stdout.isatty():
        from rich.console import Console
        from rich.markdown import Markdown

        console = Console()
        console.print(Markdown(data.decode(), hyperlinks=False), width=min(console.width, 120))
    else:
        sys.stdout.buffer.write(data)
        sys.stdout.buffer.flush()


def write(path: Path, data: bytes, inputs: Iterable[Path] = ()) -> None:
    target = Path(os.path.realpath(path))
    if target in {Path(os.path.realpath(source)) for source in inputs}:
        raise fault(f"{path} is one of the inputs, and would be lost", hint="choose another name for the output")
    draft = target.with_name(f".{target.name[:100]}.{os.getpid()}.tmp")
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise fault(f"cannot write {path}: {error.strerror}", hint="if another program has it open, close it") from None


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    """Shown on a terminal only, once there is progress to show."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True)
    task = bar.add_task("Simulating trials")

    def advance(done: int, total: int) -> None:
        bar.start()
        bar.update(task, completed=done, total=total)

    try:
        yield advance
    finally:
        if bar.live.is_started:
            bar.stop()
