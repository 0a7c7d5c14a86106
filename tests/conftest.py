import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of public trial data and reference values, which is not part of the project."""
    default = Path(__file__).resolve().parents[2] / "shared"
    folder = Path(os.environ.get("JOINTENRICH_REFERENCE_DATA", default))
    if (folder / "reference.json").is_file():
        return folder
    if os.environ.get("JOINTENRICH_REQUIRE_REFERENCE_DATA"):
        pytest.fail(f"The reference data are required, and {folder} does not hold them.")
    pytest.skip("the reference data are not there")
