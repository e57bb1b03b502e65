"""The `geolab` command against outside reference results: GNU Gama's, and instruments' own sums.

Each folder of GEOLAB_REFERENCE_DATA/cases holds input files and a cases.json that lists, for
each case, the command's arguments and what its JSON output must hold.
"""

import json
import os
import re
from collections import Counter
from pathlib import Path

import pytest
from pytest import approx

DATA = os.environ.get("GEOLAB_REFERENCE_DATA")


def runs():
    """Every case as it is given, and Gama's networks by the other methods that suit them."""
    if not DATA:
        reason = "GEOLAB_REFERENCE_DATA does not name the folder of outside reference data"
        yield pytest.param(None, None, [], marks=pytest.mark.skip(reason=reason))
        return
    for listing in sorted(Path(DATA).resolve().glob("cases/*/cases.json")):
        folder = listing.parent
        for case in json.loads(listing.read_text(encoding="utf-8")):
            name = f"{folder.name}/{case['name']}"
            yield pytest.param(folder, case, [], id=name)
            if folder.name == "gama":
                fixed = re.match(r"[12]D-(?!free)", case["name"])
                for method in ["blocks", "correlate"] if fixed else ["blocks"]:
                    yield pytest.param(folder, case, ["--method", method], id=f"{name}-{method}")


def assert_names(text, patterns):
    for pattern in patterns:
        assert re.search(rf"(?i)(?<!\w)({pattern})(?!\w)", text), f"{pattern!r} is not in {text!r}"


def assert_agrees(output, case):
    tolerances = dict.fromkeys(["x", "y", "z"], case.get("tol", 1e-4))
    tolerances |= dict.fromkeys(["sx", "sy", "sz"], case.get("tol_sd", 1e-5))
    for point, fields in case.get("points", {}).items():
        for field, value in fields.items():
            expected = approx(value, abs=tolerances[field])
            assert output["points"][point][field] == expected, f"{field} of {point}"
    for field, value in case.get("equal", {}).items():
        assert output[field] == value, field
    for field in case.keys() & {"mu", "variance_factor"}:
        assert output[field] == approx(case[field], rel=1e-3, abs=1e-6), field
    for table in case.keys() & {"observations", "lines"}:
        for column, values in case[table].items():
            assert [row[column] for row in output[table]] == approx(values, abs=1e-6), column
    if "conditions" in case:
        assert Counter(row["kind"] for row in output["conditions"]) == Counter(case["conditions"])
    assert_names("\n".join(output.get("warnings", [])), case.get("warned", []))


def test_the_reference_folder_has_cases(reference):
    assert list(reference.glob("cases/*/cases.json"))


@pytest.mark.parametrize(("folder", "case", "options"), list(runs()))
def test_case(folder, case, options, monkeypatch, capsys):
    from geolab.cli import main

    monkeypatch.chdir(folder)
    status = main([*case["args"], *options, "--json"])
    output, message = capsys.readouterr()
    if "refused" in case or (status and "or_refused" in case):
        assert status == 2
        for file in filter(os.path.isfile, case["args"]):  # its name may give the cause away
            message = message.replace(file, "")
        assert_names(message, case.get("refused", case.get("or_refused")))
    else:
        assert status == 0, message
        assert_agrees(json.loads(output), case)
