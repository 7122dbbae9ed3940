"""Makes the files that derive from the grammar. After editing it, run `python -m trialspec.grammar.generate`."""

import json
import re
from pathlib import Path
from typing import Any

from lark.grammar import Rule
from lark.lexer import TerminalDef

from trialspec.dsl import tokens
from trialspec.dsl.conditions import SEXES
from trialspec.dsl.display import YEARS_IN
from trialspec.dsl.keys import KINDS

HIGHLIGHTING = tokens.GRAMMAR.with_name("trial.tmLanguage.json")


def parse_table() -> dict[str, Any]:
    data, memo = tokens.build_parser().memo_serialize([TerminalDef, Rule])
    data["options"]["postlex"] = None
    return {"key": tokens.table_key(), "data": data, "memo": memo}


def highlighting() -> dict[str, Any]:
    """A TextMate grammar, with its words and patterns taken from the Lark grammar and the key descriptions."""
    terminals = {terminal.name: terminal.pattern.value for terminal in tokens.lark().terminals}

    def words(choices: Any) -> str:
        return rf"(?i)\b({'|'.join(sorted(set(choices)))})\b"

    keywords = [value for value in terminals.values() if re.fullmatch("[a-z]+", value)]
    choices = [choice for kind in KINDS.values() for key in kind.keys.values() for choice in key.choices]
    patterns = {
        "comment.line.number-sign": "#.*$",
        "string.quoted.double": terminals["STRING"].replace("\n", r"\n"),
        "variable.other.property": r"[^\W\d][\w.]*(?=\s*:)",
        "storage.type": r"(?<![\w.])" + words([*KINDS, "member", "sequence"]) + r"(?=\s+[^\s:]|\s*\{)",
        "keyword.control": words([*keywords, "library", "table", "all"]),
        "constant.language": words([*choices, *SEXES, "age", "everyone", "yes", "no"]),
        "constant.numeric": rf"(?<!\w){terminals['NUMBER']}(\s*(%|({'|'.join(YEARS_IN)})s?\b))?",
        "keyword.operator": r"\?|=|" + terminals["COMPARE"],
    }
    patterns["storage.type"] = "(?i)" + patterns["storage.type"].replace("(?i)", "")
    rules = [{"name": f"{scope}.trial", "match": match} for scope, match in patterns.items()]
    return {"name": "trialspec", "scopeName": "source.trial", "fileTypes": ["trial"], "patterns": rules}


def _write(path: Path, data: dict[str, Any], **layout: Any) -> None:
    path.write_text(json.dumps(data, ensure_ascii=False, **layout) + "\n", encoding="utf-8")


if __name__ == "__main__":
    _write(tokens.TABLE, parse_table(), separators=(",", ":"))
    _write(HIGHLIGHTING, highlighting(), indent=2)
