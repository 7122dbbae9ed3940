"""Arguments and options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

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
