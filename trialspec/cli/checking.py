"""The work of `check` and `fmt`. Each goes through every file and returns the exit status."""

from collections.abc import Sequence
from pathlib import Path

from trialspec.dsl import limits
from trialspec.dsl.diagnostics import Problems, SpecError
from trialspec.dsl.display import counted
from trialspec.dsl.files import Files

from .output import emit, tell, write


def check(specs: list[Path], reporting: bool = False, settings: Sequence[str] = ()) -> int:
    from trialspec.dsl.compiler import Compilation

    failed = False
    for spec in specs:
        try:
            compilation = Compilation(spec, settings)
            trial, verdict = compilation.check(), "ok"
            warnings = compilation.problems.warnings
            if trial is None:
                verdict = "ok as a module (it has no outcome or design of its own)"
            elif count := sum(len(scenario.expectations) for scenario in trial.scenarios):
                from trialspec.runtime.run import run

                warnings, verdict = run(trial, simulate=False).warnings, f"ok, {counted(count, 'expectation')} met"
            tell(*warnings)
            if reporting and trial:
                from trialspec.report.checklist import gaps

                missing = gaps(trial)
                emit("".join(f"{gap}\n\n" for gap in missing))
                verdict += f"; {counted(len(missing), 'checklist item')} to fill" if missing else "; checklist complete"
            tell(f"{spec}: {verdict}")
        except SpecError as error:
            tell(error)
            failed = True
    return int(failed)


def reformat(specs: list[Path], only_check: bool) -> int:
    from trialspec.dsl.formatter import formatted
    from trialspec.dsl.scopes import Reader

    failed, files = False, Files()
    for spec in specs:
        try:
            problems = Problems()
            text = formatted(Reader(files, problems).document(spec.absolute())).encode()
            if text != files.read(spec.absolute(), limits.SPEC_BYTES):
                if not only_check:
                    write(spec, text)
                tell(*problems.warnings, f"{spec}: {'would be reformatted' if only_check else 'reformatted'}")
                failed |= only_check
        except SpecError as error:
            tell(error)
            failed = True
    return int(failed)
