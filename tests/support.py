"""Specs and helpers that many tests share."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = sorted((ROOT / "examples").glob("*.trial"))

BINARY = "outcome y { type: binary; control: 30%; intervention: 36% }\n"
MEAN = "outcome y { type: continuous; sd: 1; difference: 0.3 }\n"
CLUSTERS = "clustering { size: 100; icc: 0.02 }\n"
PARALLEL = "design { type: parallel; clusters_per_arm: ? }\n"
NORMAL = "analysis { power: 80%; method: normal }\n"
SIMPLE = BINARY + CLUSTERS + PARALLEL + NORMAL
SCORE = "outcome score { type: composite; gap_closed: 20% }\n" + CLUSTERS + PARALLEL + NORMAL
COUPLE = """population {
  households: 20000
  household couple { share: 100%; member she: female and age = 52; member he: male and age = 66 }
}
"""


def command(*arguments, cwd=None, status=0):
    """Runs the real command, and holds it to an exit status and to no traceback."""
    done = subprocess.run(
        [sys.executable, "-m", "trialspec", *map(str, arguments)],
        cwd=cwd,
        capture_output=True,
        encoding="utf-8",
        timeout=300,
        env=os.environ | {"COLUMNS": "200"},
    )
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == status, done.stderr
    return done
