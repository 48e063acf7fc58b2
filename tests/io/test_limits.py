import gzip
import tracemalloc

import pytest

from ssrp_core import InputError, load_streets, read_roster
from ssrp_core.base import limits
from ssrp_core.base.files import Upload
from tests.io.test_roster import workbook


def test_100_000_students_are_read_and_one_more_is_refused():
    data = b"lat,lon\n" + b"40,-75\n" * 100_000
    assert len(read_roster(Upload("r.csv", data)).students) == 100_000
    with pytest.raises(InputError, match="more than 100,000 students"):
        read_roster(Upload("r.csv", data + b"40,-75\n"))


def test_a_file_that_is_too_large_is_refused_unread(tmp_path):
    with (tmp_path / "r.csv").open("wb") as file:
        file.truncate(limits.MOST_ROSTER_BYTES + 1)
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="larger than 100 MB"):
            read_roster(tmp_path / "r.csv")
        _, most_bytes_held = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert most_bytes_held < limits.MOST_ROSTER_BYTES / 10


def test_a_stray_cell_in_the_far_corner_is_refused_before_the_grid_is_made():
    with pytest.raises(InputError, match="row 1,048,576 and column 16,384"):
        read_roster(workbook(lambda book: book.add_worksheet().write("XFD1048576", 1)))


def test_archives_that_unpack_too_large_are_refused(monkeypatch):
    monkeypatch.setattr(limits, "MOST_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to more"):
        read_roster(workbook(lambda book: book.add_worksheet()))
    with pytest.raises(InputError, match="unpacks to more"):
        load_streets(Upload("map.gz", gzip.compress(b" " * 2000)))
