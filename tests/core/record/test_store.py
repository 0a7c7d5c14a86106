import errno
import json
import os
import subprocess
import sys
import zipfile
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.problems import InputError
from core.record.archive import FORMAT, MANIFEST, Damaged, is_project, packed
from core.record.log import Entry
from core.record.project import new_project
from core.record.store import Conflict, change_project, open_project, save_project
from core.study.model import Study
from resources import FOLDER
from tests.core.record.projects import CONTINUES, FIXTURES, locked, with_looks

GOOD = (FIXTURES / "format-1" / "trial.jointenrich").read_bytes()


def titled(title):
    return lambda project: project.with_study(replace(project.study, title=title))


@pytest.fixture
def saved(tmp_path):
    return save_project(with_looks(locked(), CONTINUES), tmp_path / "trial.jointenrich")


def test_a_project_comes_back_as_it_was_and_is_known_by_its_content(saved):
    draft = replace(saved.project.study, title="<b>HER2−</b> \U0001f9ec", looks=())
    saved = change_project(saved, lambda project: project.with_study(draft))
    renamed = saved.path.rename(saved.path.with_suffix(".bak"))
    assert is_project(renamed) and not is_project(FIXTURES / "format-1" / "study.toml")
    assert open_project(renamed).project == saved.project and saved.project.draft == draft


def test_a_kill_in_mid_save_leaves_the_last_good_file(saved):
    code = (
        "import os, sys, time; from pathlib import Path; from core.record import log, store\n"
        "def stall(descriptor):\n"
        "    os.ftruncate(descriptor, 500); print('saving', flush=True); time.sleep(600)\n"
        "os.fsync = stall\n"
        "entry = log.Entry('viewed', 'Lost')\n"
        "store.change_project(store.open_project(Path(sys.argv[1])), lambda p: p.with_entry(entry))"
    )
    command = [sys.executable, "-c", code, str(saved.path)]
    with subprocess.Popen(command, cwd=FOLDER.parent, stdout=subprocess.PIPE) as child:
        try:
            assert child.stdout.readline().strip() == b"saving"
        finally:
            child.kill()
    assert open_project(saved.path) == saved
    assert len(list(saved.path.parent.glob(".*.part"))) == 1
    change_project(saved, titled("Saved again"))
    assert list(saved.path.parent.iterdir()) == [saved.path]


@pytest.mark.skipif(sys.platform != "linux", reason="it forks its writers")
def test_two_writers_lose_nothing_and_a_killed_one_leaves_no_lock():
    command = [sys.executable, "-m", "benchmarks.record_writers", "10", "10"]
    ended = subprocess.run(command, cwd=FOLDER.parent, capture_output=True, text=True, timeout=600)
    assert ended.returncode == 0 and "10 kills in mid-save: 0" in ended.stdout, ended


@pytest.mark.skipif(sys.platform == "win32", reason="it has no groups or modes")
def test_saving_keeps_the_permissions_and_the_group(saved):
    groups = [4242] if os.geteuid() == 0 else os.getgroups()
    os.chown(saved.path, -1, groups[-1])
    saved.path.chmod(0o660)
    after = change_project(saved, titled("Saved")).path.stat()
    assert (after.st_mode & 0o777, after.st_gid) == (0o660, groups[-1])


def test_a_full_disk_leaves_the_last_good_file(saved, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="free some space"):
        change_project(saved, titled("Lost"))
    assert open_project(saved.path) == saved and list(saved.path.parent.iterdir()) == [saved.path]


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a limit on the size of files")
def test_a_write_that_the_system_cuts_short_leaves_the_last_good_file(saved):
    code = (
        "import resource, sys; from app.main import main; import app.commands.save\n"
        "resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))\n"
        "sys.exit(main(['save', sys.argv[1], sys.argv[1], '--set', 'title=Lost']))"
    )
    ended = subprocess.run([sys.executable, "-c", code, saved.path], cwd=FOLDER.parent, capture_output=True)
    assert ended.returncode == 2 and b"earlier version is unchanged" in ended.stderr
    assert open_project(saved.path) == saved and list(saved.path.parent.iterdir()) == [saved.path]


def test_another_windows_work_is_not_overwritten(saved):
    theirs = change_project(saved, titled("Theirs"))
    with pytest.raises(Conflict):
        change_project(saved, titled("Mine"))
    assert open_project(saved.path) == theirs


def test_a_change_during_the_save_itself_is_noticed(saved):
    def overtaken(project):
        change_project(open_project(saved.path), titled("Theirs"))
        return titled("Mine")(project)

    with pytest.raises(Conflict):
        change_project(saved, overtaken)
    assert open_project(saved.path).project.study.title == "Theirs"


def test_what_another_program_only_looked_at_is_kept_and_is_no_conflict(saved):
    change_project(saved, lambda project: project.with_entry(Entry("viewed", "Theirs", subject="x")))
    change_project(saved, titled("Mine"))
    project = open_project(saved.path).project
    assert (project.log[-1].text, project.study.title) == ("Theirs", "Mine")


def test_saving_as_never_replaces_a_record(saved):
    with pytest.raises(InputError, match="locked plan"):
        save_project(new_project(Study()), saved.path)
    assert open_project(saved.path) == saved


def test_a_newer_format_is_named_and_left_alone(tmp_path):
    path = tmp_path / "new.jointenrich"
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr(MANIFEST, json.dumps({"format": FORMAT + 1, "written_by": "JointEnrich 9.1"}))
    before = path.read_bytes()
    for attempt in (lambda: open_project(path), lambda: save_project(new_project(Study()), path)):
        with pytest.raises(InputError, match=r"newer version \(JointEnrich 9.1\)"):
            attempt()
    assert path.read_bytes() == before


PLACES = st.integers(0, len(GOOD) - 1) | st.integers(len(GOOD) - 9000, len(GOOD) - 1) | st.integers(0, 200)


@settings(max_examples=150)
@given(PLACES, st.sampled_from([0, 1, 1, 40, len(GOOD)]), st.binary(max_size=3))
def test_a_damaged_file_opens_unchanged_or_is_called_damaged(tmp_path_factory, place, lost, gained):
    path = tmp_path_factory.getbasetemp() / "damaged.jointenrich"
    content = GOOD[:place] + gained + GOOD[place + lost :]
    path.write_bytes(content)
    try:
        found = open_project(path).project
    except Damaged as error:
        assert str(path) in error.message and path.read_bytes() == content
    else:
        path.write_bytes(GOOD)
        assert found == open_project(path).project


@pytest.mark.parametrize(
    ("member", "old", "new", "fault"),
    [
        ("log.json", b"A. Statistician", b"Somebody else", "breaks at entry 1"),
        ("log.json", b"more power", b"less power", "breaks at entry 6"),
        ("looks/1.json", b'"continue"', b'"efficacy"', "looks/1.json is not the one in the log"),
        ("plans/1.json", b"0.025", b"0.05", "plans/1.json is not the one in the log"),
        ("study.json", b'"alpha": 0.025', b'"alpha": 0.05', "does not agree with its record"),
        ("arm.i8", b"\x01", b"\x00", "copy of the data"),
        ("copies.json", b'"data"', b'"other"', "cannot be understood"),
    ],
)
def test_an_edit_is_found_even_under_a_new_manifest(tmp_path, member, old, new, fault):
    with zipfile.ZipFile(FIXTURES / "format-1" / "trial.jointenrich") as archive:
        members = {name: archive.read(name) for name in archive.namelist() if name != MANIFEST}
    name = next(name for name in members if name.endswith(member))
    path = tmp_path / "edited.jointenrich"
    path.write_bytes(packed(members | {name: members[name].replace(old, new, 1)}))
    with pytest.raises(Damaged, match=fault):
        open_project(path)
