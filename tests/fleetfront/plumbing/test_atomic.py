"""What Windows does, staged on any system."""

import stat
from pathlib import Path

import pytest

from fleetfront import InputError
from fleetfront.plumbing.atomic import require_writable_folder, scratch_folder, write_text


def deny(*_, **__):
    raise PermissionError(13, "Access is denied")


def test_a_file_that_is_open_elsewhere_should_be_closed(tmp_path, monkeypatch):
    (tmp_path / "plan.xlsx").write_text("old")
    monkeypatch.setattr(Path, "replace", deny)
    with pytest.raises(InputError, match=r"plan\.xlsx: cannot write .*: close it"):
        write_text(tmp_path / "plan.xlsx", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_denied_folder_is_found_by_trying_it(tmp_path, monkeypatch):
    require_writable_folder(tmp_path / "new" / "out")
    assert list(tmp_path.iterdir()) == []
    monkeypatch.setattr(Path, "mkdir", deny)
    with pytest.raises(InputError, match=r"cannot write there \(Access is denied\)"):
        require_writable_folder(tmp_path / "out")


def test_files_are_staged_in_an_ordinary_folder(tmp_path):
    (tmp_path / "ordinary").mkdir()
    with scratch_folder(tmp_path) as scratch:
        modes = {stat.S_IMODE(path.stat().st_mode) for path in (scratch, tmp_path / "ordinary")}
    assert len(modes) == 1
