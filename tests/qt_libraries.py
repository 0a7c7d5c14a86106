"""A pytest plugin that names Qt's missing system libraries before pytest-qt trips over them."""

import pytest

from app.desktop import library_advice


@pytest.hookimpl(tryfirst=True)
def pytest_load_initial_conftests(early_config):
    if early_config.pluginmanager.has_plugin("pytest-qt") and (advice := library_advice()):
        raise pytest.UsageError(advice)
