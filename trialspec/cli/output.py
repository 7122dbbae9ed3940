"""Standard output, standard error, and files that are written whole or not at all."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from trialspec.dsl.diagnostics import fault

Spec = Annotated[Path, typer.Argument(metavar="SPEC", help="A .trial file.", readable=False)]
Specs = Annotated[list[Path], typer.Argument(metavar="SPEC...", help="Some .trial files.", readable=False)]
Settings = Annotated[list[str] | None, typer.Option("--set", metavar="PATH=VALUE", help="Change one value.")]
Output = Annotated[Path | None, typer.Option("--output", "-o", metavar="FILE", help="Write here.", readable=False)]


class DataFormat(StrEnum):
    text = "text"
    json = "json"


Format = Annotated[DataFormat, typer.Option(case_sensitive=False, help="What to print.")]


def checked(settings: list[str] | None) -> list[str]:
    for setting in settings or ():
        if "=" not in setting:
            raise typer.BadParameter("write PATH=VALUE, such as clustering.icc=0.02", param_hint="--set")
    return settings or []


def tell(*messages: object) -> None:
    """To standard error, with the severity in colour on a terminal."""
    colours = {"error": "red", "warning": "yellow", "note": "cyan"}
    for message in map(str, messages):
        lines = []
        for line in message.split("\n"):
            head, colon, rest = line.partition(":")
            coloured = head in colours and "NO_COLOR" not in os.environ
            lines.append(typer.style(head, fg=colours[head], bold=True) + colon + rest if coloured else line)
        typer.echo("\n".join(lines) + "\n" * (len(lines) > 1), err=True)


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
