"""From an earlier study to a scenario; see "Planning from past data" in docs/joint-model.md."""
