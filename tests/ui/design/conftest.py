import pytest


@pytest.fixture
def tab(window, wait_idle):
    made = window.show_tab("design")
    wait_idle()
    return made
