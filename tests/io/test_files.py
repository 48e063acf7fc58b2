import errno
import os

import pytest

from ssrp_core import InputError
from ssrp_core.base.files import read_source, write_whole


def test_a_write_that_fails_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (target := tmp_path / "plan.json").write_bytes(b"old")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_whole(target, b"new")
    assert target.read_bytes() == b"old" and list(tmp_path.iterdir()) == [target]


def test_every_byte_has_reached_the_system_when_it_is_told_to_sync(tmp_path, monkeypatch):
    sizes = []
    monkeypatch.setattr("os.fsync", lambda file: sizes.append(os.fstat(file).st_size))
    write_whole(tmp_path / "plan.json", b"new")
    assert sizes == [3]


def held_open(*_, **__):
    """What Python raises on Windows for a file that Excel holds."""
    raise PermissionError(errno.EACCES, "Access is denied")


def test_a_file_that_is_open_in_excel_is_kept_and_the_advice_is_to_close_it(tmp_path, monkeypatch):
    (target := tmp_path / "routes.xlsx").write_bytes(b"old")
    monkeypatch.setattr("os.replace", held_open)
    with pytest.raises(InputError, match=r"routes\.xlsx.*open in Excel"):
        write_whole(target, b"new")
    assert target.read_bytes() == b"old" and list(tmp_path.iterdir()) == [target]
    with pytest.raises(InputError, match="Choose a file in a folder"):
        write_whole(tmp_path / "new.xlsx", b"new")
    with monkeypatch.context() as patch, pytest.raises(InputError, match=r"read.*open in Excel"):
        patch.setattr("pathlib.Path.open", held_open)
        read_source(target)


def test_an_open_file_is_noticed_before_the_work(ssrp, tmp_path, monkeypatch):
    (tmp_path / "p.json").write_bytes(b"old")
    monkeypatch.setattr("os.rename", held_open)
    code, errors = ssrp("solve", "not-yet-read.csv", "--out", "p.json")
    assert code == 2 and "open in Excel" in errors
