import json

import pytest


@pytest.fixture(autouse=True)
def _in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def compared(command):
    """The command's JSON for these arguments."""
    return lambda *arguments: json.loads(command("compare", *arguments, "--json"))


@pytest.fixture
def refused(command):
    """The command's one message for these arguments."""
    return lambda *arguments: command("compare", *arguments, fails=True)
