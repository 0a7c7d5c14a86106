import pytest


@pytest.fixture
def tab(window):
    return window.show_tab("data")


@pytest.fixture
def choose(wait_idle):
    def choose_and_wait(field, value):
        assert field.isVisible()
        field.choose(value)
        wait_idle()

    return choose_and_wait


@pytest.fixture
def assign(choose):
    def assign_values(form, part, meanings):
        for value, meaning in meanings.items():
            choose(form.meanings[part].fields[value], meaning)

    return assign_values


@pytest.fixture
def opened(window, tab, wait_idle):
    def open_study(study):
        window.document.open_copy(study)
        wait_idle()
        return window.document

    return open_study
