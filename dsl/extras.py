"""Optional libraries, imported when used."""

import importlib
from typing import Any

from .diagnostics import fault


def how_to_install(extra: str) -> str:
    return f'install it with `pip install "trialspec[{extra}]"`, or `pip install ".[{extra}]"` in a clone'


def need(module: str, extra: str, purpose: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        hint = how_to_install(extra)
        raise fault(f"{purpose} needs the optional library {module.partition('.')[0]}", hint=hint) from None
