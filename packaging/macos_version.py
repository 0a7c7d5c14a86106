"""The oldest macOS on which a bundle runs, read from its binaries, whose wheels' names understate it."""

import sys
from collections.abc import Iterable
from pathlib import Path

from macholib import mach_o
from macholib.MachO import MachO

from identity import OLDEST_MACOS

Version = tuple[int, int]


def needed_by(file: Path, machine: str) -> Version:
    """For this processor family, since one file may hold code for both."""
    stamps = [0]
    for header in MachO(str(file), allow_unknown_load_commands=True).headers:
        if mach_o.CPU_TYPE_NAMES[header.header.cputype].lower() == machine:
            for load, command, _ in header.commands:
                if load.cmd == mach_o.LC_BUILD_VERSION:
                    stamps.append(command.minos)
                elif load.cmd == mach_o.LC_VERSION_MIN_MACOSX:
                    stamps.append(command.version)
    return max(stamps) >> 16, max(stamps) >> 8 & 255


def oldest_macos(binaries: Iterable[Path], machine: str) -> str:
    """The build stops if it is later than the manual promises."""
    needs = {file: needed_by(file, machine) for file in binaries}
    if too_new := [f"{file.name} ({_shown(need)})" for file, need in needs.items() if need > OLDEST_MACOS]:
        sys.exit(f"These need a later macOS than {_shown(OLDEST_MACOS)}: {', '.join(too_new)}.")
    return _shown(max(needs.values()))


def _shown(version: Version) -> str:
    return f"{version[0]}.{version[1]}"
