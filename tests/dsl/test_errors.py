"""Bad specs with their exact transcripts. After a deliberate change, run with REWRITE=1 and read the diff."""

import os
import re
from pathlib import Path

import pytest

from support import SIMPLE

CORPUS = Path(__file__).with_name("bad_specs.txt")
CASES = re.findall(r"^=== (.*)\n((?s:.*?))\n---\n((?s:.*?))\n*(?=^===|\Z)", CORPUS.read_text("utf-8"), re.MULTILINE)


@pytest.mark.parametrize(("name", "spec", "transcript"), CASES, ids=[case[0] for case in CASES])
def test_transcript(name, spec, transcript, here):
    found = here.error(spec + "\n")
    if os.environ.get("REWRITE"):
        head = f"=== {name}\n{spec}\n---\n"
        CORPUS.write_text(
            CORPUS.read_text("utf-8").replace(head + transcript, head + found + "\n" * (not transcript)), "utf-8"
        )
        transcript = found
    assert found == transcript
    assert found.count("error: ") == (3 if name.startswith("three") else 1)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("#" * 1_000_001, "larger than the limit"),
        ("let a = " + "-" * 5000 + "1", "nested more than"),
        ("let a = " + "1 + " * 5000 + "1", "nested more than"),
        ("a {" * 5000, "nested more than"),
        (SIMPLE + "let a0 = 1\n" + "".join(f"let a{n + 1} = a{n} + a{n}\n" for n in range(500)), "the limit"),
        (b"PK\x03\x04\x14\x00\x00\x00\x08\x00" + bytes(range(256)), "not a text file"),
    ],
    ids=["file size", "signs", "sums", "blocks", "names", "a Word file"],
)
def test_limits(text, words, here):
    message = here.error(text)
    assert words in message
    assert len(message) < 8000


def test_a_condition_cannot_grow_exponentially(here):
    doubling = "let c0 = male\n" + "".join(f"let c{n + 1} = c{n} or c{n}\n" for n in range(40))
    assert "terms, which is the limit" in here.error(SIMPLE + doubling + "service s { eligible: c40; uptake: 5% }")


def test_use_depth_is_limited(here):
    for depth in range(40):
        here.write(f"{depth}.trial", f'use "{depth + 1}.trial"')
    assert "30 files deep" in here.error('use "0.trial"')


def test_an_error_does_not_echo_the_file_it_points_to(here):
    here.write("notes.txt", "private words\n" * 500)
    message = here.error(SIMPLE + 'set population.ages: table "notes.txt"\npopulation { }')
    assert "has no column `age`" in message
    assert "private" not in message
