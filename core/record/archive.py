"""The zip file around a project's members, with its manifest; see "The format" in docs/projects.md."""

import io
import json
import zipfile
from collections.abc import Mapping
from pathlib import Path

from core.problems import InputError
from core.record.log import sha256
from core.version import __version__

FORMAT = 2
SUFFIX = ".jointenrich"
MANIFEST = "jointenrich.json"
_MOST_BYTES = 4_000_000_000
_NAME_OFFSET = 30  # of the first member's name, in any zip file


class Damaged(InputError):
    def __init__(self, path: Path, fault: str) -> None:
        super().__init__(
            f"{path} is damaged: {fault}. It has been left as it is. Open a backup, or ask for it again."
        )
        self.fault = fault


def is_project(path: Path) -> bool:
    """By its content, or else by its ending, so that a damaged project is called one."""
    try:
        with path.open("rb") as stream:
            start = stream.read(_NAME_OFFSET + len(MANIFEST))
    except OSError:
        start = b""
    return start[:2] + start[_NAME_OFFSET:] == b"PK" + MANIFEST.encode() or path.suffix.lower() == SUFFIX


def packed(members: Mapping[str, bytes]) -> bytes:
    hashes = {name: sha256(content) for name, content in members.items()}
    manifest = {"format": FORMAT, "written_by": f"JointEnrich {__version__}", "members": hashes}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in ((MANIFEST, json.dumps(manifest, indent=1).encode("ascii")), *members.items()):
            # A fixed date, so that the same project gives the same file. The log has the times.
            about = zipfile.ZipInfo(name)
            about.external_attr = 0o644 << 16
            archive.writestr(about, content, zipfile.ZIP_DEFLATED, compresslevel=1)
    return buffer.getvalue()


def unpacked(content: bytes, path: Path) -> tuple[dict[str, bytes], int]:
    """The members, each checked against the manifest, and their format. `path` is for messages."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(about.file_size for about in archive.infolist()) > _MOST_BYTES:
                raise Damaged(path, "it claims to hold more than a project can")
            if MANIFEST not in archive.namelist():
                raise Damaged(path, "it has no manifest, and may be no project at all")
            manifest = json.loads(archive.read(MANIFEST))
            _check_format(manifest["format"], str(manifest.get("written_by", "")), path)
            hashes = dict(manifest["members"])
            members = {name: archive.read(name) for name in archive.namelist() if name in hashes}
    except InputError:
        raise
    except Exception as error:  # A broken zip file can raise nearly anything.
        raise Damaged(path, "it is cut short, garbled, or no project at all") from error
    for name, expected in hashes.items():
        if name not in members:
            raise Damaged(path, f"its part {name} is missing")
        if sha256(members[name]) != expected:
            raise Damaged(path, f"its part {name} does not match its hash")
    return members, manifest["format"]


def _check_format(version: object, writer: str, path: Path) -> None:
    if type(version) is not int or version < 1:
        raise Damaged(path, "it names no known format")
    if version > FORMAT:
        raise InputError(
            f"{path} was saved by a newer version ({writer[:40]}) in format {version}; this version reads "
            f"format {FORMAT}. It has been left as it is. Open it with a newer JointEnrich."
        )
