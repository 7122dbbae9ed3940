"""Commands that make or read data: simulate, estimate and score."""

from dataclasses import astuple
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from trialspec.dsl import display, limits
from trialspec.dsl.diagnostics import clip
from trialspec.dsl.files import Files

from .options import DataFormat, Format, Output, Settings, Spec, checked
from .output import emit, progress_bar, tell, write

_DEFAULT_TRIALS = 2000


def _column(help: str) -> typer.models.OptionInfo:
    option: typer.models.OptionInfo = typer.Option(metavar="COL", help=help)
    return option


class DateOrder(StrEnum):
    dmy = "dmy"
    mdy = "mdy"


def simulate(
    spec: Spec,
    trials: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=limits.SIMULATED_TRIALS, help="By default the spec's, or 2000."),
    ] = None,
    seed: Annotated[int | None, typer.Option(metavar="S", min=0, help="By default the spec's, or 1.")] = None,
    save_data: Annotated[Path | None, typer.Option(metavar="FILE", help="Write one trial as CSV, and fit it.")] = None,
    format: Format = DataFormat.text,
    settings: Settings = None,
    workers: Annotated[int | None, typer.Option(metavar="N", min=1, help="By default, all cores.")] = None,
) -> None:
    """Check the formula by simulating and analysing whole trials."""
    from trialspec.dsl.compiler import Compilation

    compilation = Compilation(spec, checked(settings))
    trial = compilation.trial()
    from trialspec.report import data
    from trialspec.report.documents import json_text
    from trialspec.runtime.plain import plain
    from trialspec.runtime.rows import rows_of
    from trialspec.runtime.score import Scores
    from trialspec.runtime.simulation import check, rehearsal

    row = rows_of(trial.study, Scores(), strict=True)[0]
    seed, fit = row.plan.analysis.seed if seed is None else seed, None
    with progress_bar() as progress:
        found = check.simulate(row, trials or row.plan.analysis.simulations or _DEFAULT_TRIALS, seed, progress, workers)
    if save_data:
        columns, fit = rehearsal.rehearse(row.plan, seed)
        text = data.csv_text(list(columns), zip(*columns.values(), strict=True))
        write(save_data, text.encode(), compilation.files.asked)
    as_text = format is DataFormat.text
    emit(
        data.simulation_text(found, fit) if as_text else json_text(plain(found) | {"fit": plain(fit)}), markdown=as_text
    )
    tell(*trial.warnings, *(f"warning: {message}" for message in found.warnings))


def estimate(
    data: Annotated[Path, typer.Argument(metavar="DATA", help="CSV, TSV, xlsx, Stata, SAS or SPSS.")],
    outcome: Annotated[str, _column("The outcome, or the events with --total.")],
    cluster: Annotated[str, _column("What identifies the cluster.")],
    period: Annotated[str | None, _column("What identifies the period.")] = None,
    adjust: Annotated[list[str] | None, _column("A covariate. Text is categorical.")] = None,
    categorical: Annotated[list[str] | None, _column("A covariate whose numbers are codes.")] = None,
    total: Annotated[str | None, _column("How many people each row stands for.")] = None,
    name: Annotated[str | None, typer.Option(help="Of the evidence block; by default the outcome's.")] = None,
    format: Format = DataFormat.text,
    output: Output = None,
) -> None:
    """Estimate correlations from data, as an evidence block that a spec can use."""
    from trialspec.report import data as documents
    from trialspec.runtime.estimation import correlations, observations

    columns = observations.Columns(outcome, cluster, period, tuple(adjust or ()), tuple(categorical or ()), total)
    found = correlations.estimate(observations.read(data.absolute(), columns, Files()))
    if format is DataFormat.json:
        text = documents.estimate_json(found)
    else:
        block = documents.evidence_name(name or outcome)
        text = documents.evidence_text(found, block, outcome, data.name, columns.covariates)
    emit(text, output, [data])
    tell(*(f"warning: {message}" for message in found.warnings))


def score(
    records: Annotated[Path, typer.Argument(metavar="RECORDS", help="One row for each service due.")],
    start: Annotated[datetime | None, typer.Option(formats=["%Y-%m-%d"], help="First day of the study.")] = None,
    end: Annotated[datetime | None, typer.Option(formats=["%Y-%m-%d"], help="Last day of the study.")] = None,
    grace: Annotated[int, typer.Option(metavar="MONTHS", min=0, max=1200, help="Later uptake that still counts.")] = 3,
    dates: Annotated[DateOrder | None, typer.Option(help="How to read 01/02/2024.")] = None,
    household: Annotated[str, _column("What identifies the household.")] = "household",
    cluster: Annotated[str, _column("What identifies the cluster.")] = "cluster",
    received: Annotated[str | None, _column("Yes or no, or the date received.")] = None,
    format: Format = DataFormat.text,
    output: Output = None,
) -> None:
    """Compute each household's composite score from service records, as CSV."""
    if start and end and end < start:
        raise typer.BadParameter("the study cannot end before it starts", param_hint="--end")
    from trialspec.report.data import csv_text
    from trialspec.report.documents import json_text
    from trialspec.runtime.estimation import records as scoring
    from trialspec.runtime.plain import plain

    period = (day.date() if day else None for day in (start, end))
    rules = scoring.Rules(next(period), next(period), grace, dates, household, cluster, received)
    found = scoring.score(records.absolute(), rules, Files())
    if format is DataFormat.json:
        emit(json_text(plain(found)), output, [records])
    else:
        emit(
            csv_text(["household", "cluster", "due", "received", "score"], map(astuple, found.households)),
            output,
            [records],
        )
        lines = (
            f"  {clip(s.service)}: {s.received:,} of {display.number(s.due, 4)} ({display.percent(s.uptake, 3)})"
            for s in found.services
        )
        tell("\n".join(["Uptake by service", *lines]))
    tell(*(f"warning: {message}" for message in found.warnings))
