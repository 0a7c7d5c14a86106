from ui.live import Live


def test_a_result_follows_its_file_on_the_disk(document, tmp_path, qtbot, wait_idle):
    path = tmp_path / "patients.csv"
    path.write_text("first", encoding="utf-8")
    document.set("patients.file", str(path))
    live = Live(document, lambda study, progress: path.read_text(encoding="utf-8"))
    document.files_changed.connect(live.invalidate)
    live.follow()
    wait_idle()
    # Editors save by putting a new file in the old one's place.
    for text in ("second", "third"):
        draft = tmp_path / "draft"
        draft.write_text(text, encoding="utf-8")
        draft.replace(path)
        qtbot.waitUntil(lambda text=text: live.current == text, timeout=20_000)


def test_overrides_and_edits_count_as_unsaved_until_undone(document, tmp_path):
    path = tmp_path / "study.toml"
    document.save(path)
    document.open(path, ["design.alpha=0.05"])
    assert document.modified and document.value("design.alpha") == 0.05
    document.set("design.alpha", 0.025)
    assert not document.modified


def test_a_missing_file_is_noticed_when_it_comes_back(document, tmp_path, qtbot):
    path = tmp_path / "patients.csv"
    document.set("patients.file", str(path))
    with qtbot.waitSignal(document.files_changed, timeout=20_000):
        path.write_text("back", encoding="utf-8")
