"""Files that ship with the program: icons, the example studies and report templates."""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent
EXAMPLE = FOLDER / "example" / "study.toml"
GUIDED_EXAMPLE = FOLDER / "example-guided" / "study.toml"
# A wheel and a bundle carry a copy of docs/.
MANUAL = FOLDER.parent / "docs" if (FOLDER.parent / "pyproject.toml").is_file() else FOLDER / "manual"
LICENCES = FOLDER / "third-party-licences.txt"  # only a bundle has it
