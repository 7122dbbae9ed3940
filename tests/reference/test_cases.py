"""Values from outside this project. docs/validation.md says where each set comes from."""

import json
import re
from pathlib import Path

import pytest

import trialspec
from support import ROOT

HERE = Path(__file__).parent
CASES = [
    case
    for name in ("designs", "papers", "composite", "typed")
    for case in json.loads((HERE / f"{name}.json").read_text(encoding="utf-8"))
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_case(case, here):
    for name, text in case.get("files", {}).items():
        here.write(name, text.replace("case.trial", "spec.trial"))
    spec = case["spec"].encode(case.get("encoding", "utf-8"))
    if "refuse" in case:
        message = here.error(spec)
        assert all(re.search(pattern, message, re.IGNORECASE) for pattern in case["refuse"]), message
        return
    row = json.loads(trialspec.render(here.run(spec), "json"))["results"][0]
    for field, (wanted, tolerance) in case["expect"].items():
        found = row
        for part in field.split("."):
            found = found[int(part) if part.isdigit() else part]
        assert found == pytest.approx(wanted, rel=0, abs=tolerance), field


def test_tables_2_and_3_of_watt_2015():
    rows = trialspec.run(trialspec.load(ROOT / "examples/chw_wales.trial")).rows
    assert rows[0].composite.due_shares == pytest.approx((0.117, 0.264, 0.207, 0.153, 0.258), abs=0.05)
    grid = {(row.scenario, *row.vary.values()): row for row in rows if row.vary}
    assert len(grid) == 96
    for printed in json.loads((HERE / "watt_table_3.json").read_text()):
        found = [grid[*printed["setting"], icc] for icc in (0, 0.01, 0.02, 0.05)]
        assert [100 * row.unrounded for row in found] == pytest.approx(printed["households"], rel=0.1)
        moments = [value for arm in (found[0].control, found[0].intervention) for value in (arm.mean, arm.sd)]
        assert moments == pytest.approx(printed["moments"], abs=0.025)
