import errno
import os
import stat
import sys

import filelock
import pytest

from behrens_fisher_dist._core import files
from tests.support import EXAMPLE


def failing(number, times=99, then=None):
    errors = [OSError(number, os.strerror(number))] * times

    def call(*arguments, **_):
        if errors:
            raise errors.pop()
        return then(*arguments)

    return call


@pytest.fixture
def path(tmp_path):
    (tmp_path / "old.json").write_text("old")
    return tmp_path / "old.json"


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_an_output_keeps_its_mode(command, path, mode):
    path.chmod(mode)
    command("compare", EXAMPLE, "--output", path)
    assert (stat.S_IMODE(path.stat().st_mode), path.read_text()[0]) == (mode, "{")


def test_a_full_disk_names_the_file_and_keeps_the_old_one(command, path, monkeypatch):
    monkeypatch.setattr(os, "fsync", failing(errno.ENOSPC))
    message = command("compare", EXAMPLE, "--output", path, fails=True)
    assert f"cannot write {path}: No space left" in message
    assert (path.read_text(), list(path.parent.iterdir())) == ("old", [path])


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_behind_standard_output(command, monkeypatch):
    with open("/dev/full", "w") as full, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", full)
        assert "standard output: No space left" in command("compare", EXAMPLE, fails=True)


def test_the_file_is_synced_before_it_is_renamed_and_its_folder_after(path, monkeypatch):
    seen = []
    monkeypatch.setattr(
        os, "fsync", lambda fd: seen.append((stat.S_ISDIR(os.fstat(fd).st_mode), path.read_text()))
    )
    with files.replacing(path) as stream:
        stream.write(b"new")
    assert seen == [(False, "old"), (True, "new")]


def test_a_refusal_to_replace_is_retried_briefly(path, monkeypatch):
    monkeypatch.setattr(files.time, "sleep", lambda _: None)
    monkeypatch.setattr(os, "replace", failing(errno.EACCES, 3, os.replace))
    with files.replacing(path) as stream:
        stream.write(b"new")
    monkeypatch.setattr(os, "replace", failing(errno.EACCES))
    with pytest.raises(PermissionError, match="old.json"), files.replacing(path) as stream:
        stream.write(b"newer")
    assert (path.read_text(), list(path.parent.iterdir())) == ("new", [path])


def test_a_lock_clears_its_own_files_drafts_only(path):
    with files.replacing(path.with_name("other")):
        path.with_name(f"{files._prefix(path)}-0.partial").touch()
        with files.locked(path):
            pass
    assert sorted(found.name for found in path.parent.iterdir()) == ["old.json", "other"]


def test_a_file_system_without_locks_gets_a_warning(path, monkeypatch):
    monkeypatch.setattr(filelock.FileLock, "acquire", failing(errno.ENOLCK))
    with pytest.warns(UserWarning, match="cannot lock"), files.locked(path):
        pass
