"""Between a Project and the named members of its file, with the checks that tie them to the log."""

import json
import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

import msgspec

from core.paths import full_path, relative_name
from core.problems import InputError
from core.record.archive import Damaged
from core.record.format_1 import fixed_in
from core.record.log import Entry, first_break, sha256
from core.record.project import Copy, Pin, Plan, Project, RecordedLook, StoredSimulation
from core.record.stored_data import StoredData
from core.record.values import decoded, encoded
from core.study.keys import study_from_tables, with_paths

_STUDY, _DRAFT, _LOG = "study.json", "draft.json", "log.json"
_COPIES, _SIMULATIONS = "copies.json", "simulations.json"
_PINS, _INHERITED = "pins.json", "inherited.json"


def with_frozen(project: Project, part: Plan | RecordedLook, entry: Entry) -> Project:
    """Add a plan or a look, and the entry of the log that vouches for it."""
    content = encoded(part)
    if isinstance(part, Plan):
        name, project = f"plans/{part.number}.json", replace(project, plans=(*project.plans, part))
    else:
        again = sum(old.number == part.number for old in project.withdrawn)
        name = f"looks/{part.number}{f'.{again + 1}' if again else ''}.json"
        project = replace(project, looks=(*project.looks, part))
    project = replace(project, frozen=project.frozen | {name: content})
    return project.with_entry(replace(entry, parts={name: sha256(content)}))


def members_of(project: Project, folder: Path) -> dict[str, bytes]:
    """File names are stored relative to the project's folder."""
    project = _with_paths(project, lambda name: relative_name(name, folder))
    parts: dict[str, object] = {_STUDY: project.study, _DRAFT: project.draft, _LOG: project.log}
    parts |= {_COPIES: project.copies, _SIMULATIONS: project.simulations}
    parts |= {_PINS: project.pins or None, _INHERITED: project.inherited or None}
    members = {name: encoded(part) for name, part in parts.items() if part is not None} | project.frozen
    for digest in _used_data(project):
        members |= {f"data/{digest}/{name}": part for name, part in project.data[digest].members.items()}
    return members


def project_of(members: Mapping[str, bytes], version: int, path: Path) -> Project:
    try:
        project = _read(members, path)
    except Damaged:
        raise
    except (InputError, msgspec.MsgspecError, LookupError, ValueError, TypeError, AttributeError) as error:
        raise Damaged(path, "a part of it is missing or cannot be understood") from error
    if version == 1:
        project = replace(project, inherited=fixed_in(project))
    folder = full_path(path).parent
    return _with_paths(project, lambda name: os.path.normpath(folder / name))


def _read(members: Mapping[str, bytes], path: Path) -> Project:
    log = decoded(members[_LOG], tuple[Entry, ...])
    if broken := first_break(log):
        raise Damaged(path, f"the log's chain of hashes breaks at entry {broken}")
    vouched = {name: digest for entry in log for name, digest in entry.parts.items()}
    frozen = {name: part for name, part in members.items() if name.startswith(("plans/", "looks/"))}
    for name in vouched | frozen:
        if name not in frozen or vouched.get(name) != sha256(frozen[name]):
            raise Damaged(path, f"its part {name} is not the one in the log")
    looks, withdrawn = list[RecordedLook](), list[RecordedLook]()
    for entry in log:
        looks += [decoded(frozen[name], RecordedLook) for name in entry.parts if name.startswith("looks/")]
        withdrawn += [looks.pop()] if entry.action == "withdrawn" else []
    project = Project(
        study=study_from_tables(json.loads(members[_STUDY])),
        draft=study_from_tables(json.loads(members[_DRAFT])) if _DRAFT in members else None,
        log=log,
        plans=tuple(decoded(frozen[name], Plan) for name in vouched if name.startswith("plans/")),
        looks=tuple(looks),
        withdrawn=tuple(withdrawn),
        copies=decoded(members[_COPIES], tuple[Copy, ...]),
        simulations=decoded(members[_SIMULATIONS], tuple[StoredSimulation, ...]),
        pins=decoded(members.get(_PINS, b"[]"), tuple[Pin, ...]),
        inherited=decoded(members.get(_INHERITED, b"{}"), dict[str, str]),
        frozen=frozen,
    )
    if project.contradictions(project.study):
        raise Damaged(path, "its study does not agree with its record")
    return replace(project, data={digest: _data(members, digest, path) for digest in _used_data(project)})


def _data(members: Mapping[str, bytes], digest: str, path: Path) -> StoredData:
    folder = f"data/{digest}/"
    own = {name.removeprefix(folder): part for name, part in members.items() if name.startswith(folder)}
    data = StoredData.from_members(own)
    if data.digest != digest or any(sha256(own[name]) != h for name, h in data.about.members.items()):
        raise Damaged(path, f"its copy of the data ({digest[:12]}…) is not the one that was stored")
    data.load()
    return data


def _used_data(project: Project) -> list[str]:
    digests = [one.data for one in (*project.looks, *project.withdrawn)] + [
        one.data for one in project.copies
    ]
    return list(dict.fromkeys(filter(None, digests)))


def _with_paths(project: Project, change: Callable[[str], str]) -> Project:
    movable = ("study", "draft", "copies", "simulations", "pins")
    return replace(project, **{key: with_paths(getattr(project, key), change) for key in movable})
