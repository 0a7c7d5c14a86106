"""Files that ship with the program: icons, the example study and report templates."""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent
EXAMPLE = FOLDER / "example" / "study.toml"
