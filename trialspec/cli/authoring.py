"""Commands for writing a spec: check, fmt, init, explain, library, lsp."""

from typing import Annotated

import typer

from trialspec import library as shipped
from trialspec.dsl.diagnostics import fault, suggest
from trialspec.dsl.extras import need
from trialspec.dsl.text import fold

from . import checking
from .options import Output, Settings, Spec, Specs, checked
from .output import emit, tell

_STARTERS = sorted(path.stem for path in shipped.STARTERS.glob("*.trial"))


def check(
    specs: Specs,
    reporting: Annotated[bool, typer.Option("--reporting", help="List what the reporting checklist lacks.")] = False,
    settings: Settings = None,
) -> None:
    """Report errors and warnings, and test the `expect` lines."""
    raise typer.Exit(checking.check(specs, reporting, checked(settings)))


def fmt(
    specs: Specs,
    check: Annotated[bool, typer.Option("--check", help="Write nothing; fail if a file would change.")] = False,
) -> None:
    """Give specs the standard layout, keeping every comment."""
    raise typer.Exit(checking.reformat(specs, check))


def init(
    kind: Annotated[str, typer.Argument(metavar="[KIND]", help=", ".join(_STARTERS) + ".")] = "parallel",
    output: Output = None,
) -> None:
    """Print a short, commented spec to start from, or write it to a new file."""
    name = fold(kind).replace("-", "_")
    if name not in _STARTERS:
        raise typer.BadParameter(f"there is no starter `{kind}`; {suggest(name, _STARTERS)}", param_hint="KIND")
    if output and (output.exists() or output.is_symlink()):
        raise fault(f"{output} already exists, and init never overwrites", hint="choose another name")
    emit((shipped.STARTERS / f"{name}.trial").read_bytes(), output)
    if output:
        tell(f"wrote {output}; edit it, then run: trialspec build {output}")


def explain(
    spec: Spec,
    path: Annotated[str, typer.Argument(metavar="PATH", help="Such as clustering.icc.")],
    settings: Settings = None,
) -> None:
    """Show an assumption's final value and the lines that set it."""
    from trialspec.dsl import explain as explaining
    from trialspec.dsl.compiler import Compilation

    compilation = Compilation(spec, checked(settings))
    emit("\n".join(explaining.explain(path, compilation.trial(), compilation.variants)) + "\n")


def library(name: Annotated[str | None, typer.Argument(metavar="[MODULE]", help="One to print.")] = None) -> None:
    """List the modules that ship with trialspec, or print one."""
    modules = shipped.modules()
    if name is None:
        titles = {
            name: path.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ") for name, path in modules.items()
        }
        emit("".join(f"{name:{max(map(len, modules)) + 2}}{title}\n" for name, title in titles.items()))
        return
    tables = {f"{path.parent.name}/{path.name}": path for path in shipped.FOLDER.glob("*/*.csv")}
    found = (modules | tables).get(fold(name).removesuffix(".trial"))
    if found is None:
        raise fault(f"the library has no module `{name}`", hint=suggest(name, modules))
    emit(found.read_bytes())


def lsp(stdio: Annotated[bool, typer.Option("--stdio", hidden=True)] = True) -> None:
    """Run the language server for editors, on standard input and output."""
    need("pygls", "lsp", "the language server")
    from trialspec.lsp.server import server

    server.start_io()
