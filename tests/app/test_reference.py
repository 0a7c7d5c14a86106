"""The commands against values from an independent implementation."""

import json

import pytest

from app.main import main


def agrees(expected, found, tolerance, path=""):
    if isinstance(expected, dict):
        for key, value in expected.items():
            agrees(value, found[key], tolerance, f"{path}.{key}")
    elif isinstance(expected, list):
        for pair in zip(expected, found, strict=True):
            agrees(*pair, tolerance, path)
    elif isinstance(expected, float):
        scale = min(1.0, 100 * expected) if "p_value" in path or "alpha_spent" in path else 1.0
        assert found == pytest.approx(expected, abs=tolerance * scale, rel=0), path
    else:
        assert found == expected, path


@pytest.mark.parametrize("command", ["design", "fit", "analyse"])
@pytest.mark.parametrize("file", ["reference.json", "reference-guided.json"])
def test_every_reference_case_agrees(file, command, shared, capsys):
    cases = json.loads((shared / file).read_text(encoding="utf-8"))
    cases = [case for case in cases if case["command"] == command]
    assert cases
    for case in cases:
        settings = [word for setting in case["set"] for word in ("--set", setting)]
        assert main([command, str(shared / case["study"]), *settings, "--json"]) == 0
        agrees(case["expect"], json.loads(capsys.readouterr().out), case["tolerance"], case["study"])
