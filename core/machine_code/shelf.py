"""One kernel's machine code: a file with a checksum for each compiled form.

Numba keeps an index beside numbered files, which two processes that compile at once can pair wrongly,
and it would run damaged machine code.
"""

import hashlib
import pickle
import platform
import secrets
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from core.machine_code import folders, processors
from core.machine_code.processors import Processor
from core.machine_code.stamps import source_stamp

SUFFIX = ".kernel"


class Form(NamedTuple):
    """What a kernel was compiled for. It names no folder and no release of the system, which both change."""

    signature: object
    processor: Processor
    code: object  # Numba's digest of the function and of its closure
    system: str = f"{sys.platform} {platform.machine()}"


class Shelf:
    def __init__(self, module: str, name: str, dumps: Callable[[object], bytes]) -> None:
        self.stamp = source_stamp(module)
        self._name, self._dumps = (module, name), dumps

    @property
    def folder(self) -> Path:
        return folders.writable_folder() / self.stamp

    def load(self, form: Form) -> Any:
        for folder, stored in self._places(form):
            try:
                content = self._file(folder, stored).read_bytes()
            except OSError:
                continue
            if hashlib.sha256(content[32:]).digest() == content[:32]:
                found, compiled = pickle.loads(content[32:])
                if found == stored:
                    if folder.parent != folders.SHIPPED:
                        folders.mark_as_used(folder)
                    return compiled
        return None

    def save(self, form: Form, compiled: object) -> None:
        content, draft = self._dumps((form, compiled)), self.folder / f"{secrets.token_hex(8)}.part"
        self.folder.mkdir(parents=True, exist_ok=True)
        try:
            draft.write_bytes(hashlib.sha256(content).digest() + content)
            draft.replace(self._file(self.folder, form))
        finally:
            draft.unlink(missing_ok=True)
        folders.prune(self.folder.parent)

    def _places(self, form: Form) -> Iterator[tuple[Path, Form]]:
        for shipped in folders.shipped_for_this_processor():
            yield shipped / self.stamp, form._replace(processor=processors.baseline())
        yield self.folder, form

    def _file(self, folder: Path, form: Form) -> Path:
        digest = hashlib.sha256(repr((self._name, form)).encode()).hexdigest()[:16]
        return folder / f"{self._name[1].rpartition('.')[2]}-{digest}{SUFFIX}"
