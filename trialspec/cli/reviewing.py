"""Commands that set specs beside each other: diff and compare."""

from pathlib import Path
from typing import Annotated

import typer

from .options import DataFormat, Format, Output, Specs
from .output import emit


def diff(
    specs: Annotated[list[Path], typer.Argument(metavar="OLD NEW | SPEC", help="Two specs, or one with --against.")],
    against: Annotated[str | None, typer.Option(metavar="REV", help="A git revision of SPEC to compare with.")] = None,
    format: Format = DataFormat.text,
    output: Output = None,
) -> None:
    """Say which assumptions changed, and how much each moved the answer."""
    if len(specs) != (1 if against else 2):
        raise typer.BadParameter("give two specs, or one spec and --against REV")
    from trialspec.dsl.compiler import Compilation
    from trialspec.report import reviews
    from trialspec.runtime.attribution import amendment

    from .git import Revision

    before, after = (
        Compilation(specs[0], files=Revision(specs[0], against) if against else None),
        Compilation(specs[-1]),
    )
    new, old = after.trial(), before.trial()
    found, as_text = amendment(old.study, new.study), format is DataFormat.text
    text = reviews.amendment_text(found, old, new) if as_text else reviews.amendment_json(found)
    emit(text, output, [*before.files.asked, *after.files.asked], markdown=as_text)


def compare(specs: Specs, output: Output = None) -> None:
    """Set the results of several specs side by side, with the assumptions that differ."""
    if len(specs) < 2:
        raise typer.BadParameter("give at least two specs")
    from trialspec.dsl.compiler import Compilation
    from trialspec.dsl.files import Files
    from trialspec.report.reviews import comparison_text
    from trialspec.runtime.rows import rows_of
    from trialspec.runtime.score import Scores

    files, by_stem = Files(), len({spec.stem for spec in specs}) == len(specs)
    trials = [(spec.stem if by_stem else str(spec), Compilation(spec, files=files).trial()) for spec in specs]
    text = comparison_text([(name, trial, rows_of(trial.study, Scores())[0]) for name, trial in trials])
    emit(text, output, files.asked, markdown=True)
