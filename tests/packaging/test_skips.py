"""What .ci/run relies on: without the reference data a test is skipped, unless skips are refused."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.mark.parametrize(
    ("option", "status", "summary"), [("-rs", 0, "1 skipped"), ("--no-skips", 1, "1 error")]
)
def test_a_missing_reference_is_a_skip_or_a_failure(tmp_path, option, status, summary):
    shutil.copy(ROOT / "tests" / "conftest.py", tmp_path)
    (tmp_path / "test_one.py").write_text("def test_one(shared): pass")
    own = {
        "JOINTENRICH_REFERENCE_DATA": str(tmp_path),
        "PYTEST_ADDOPTS": "",
        "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1",
    }
    command = [sys.executable, "-m", "pytest", "-p", "no:cacheprovider", option]
    ended = subprocess.run(command, cwd=tmp_path, env=os.environ | own, capture_output=True, text=True)
    assert ended.returncode == status
    assert summary in ended.stdout and "the reference data are not in" in ended.stdout
