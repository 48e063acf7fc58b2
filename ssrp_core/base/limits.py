"""The most that SSRP takes. Each is checked before the memory is spent."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib

from ssrp_core.errors import InputError

MB = 1_000_000
MOST_STUDENTS = 100_000
MOST_ROWS = 2 * MOST_STUDENTS + 1000  # of a sheet, with its titles and empty rows
MOST_CELLS = 10_000_000
MOST_ROSTER_BYTES = 100 * MB
MOST_ROAD_BYTES = 500 * MB
MOST_UNPACKED_BYTES = 500 * MB
MOST_AREA_KM2 = 10_000
MOST_STREET_POINTS = 3_000_000

DAMAGED_ARCHIVE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError)


def too_many_students(name: str) -> InputError:
    """The error to raise for a file that is past `MOST_STUDENTS`."""
    return InputError(
        f"{name} has more than {MOST_STUDENTS:,} students, the limit. Split it into several files, "
        "such as by school."
    )


def check_extent(name: str, rows: int, columns: int) -> None:
    """Refuse a sheet whose furthest cell would make it too large to hold in memory."""
    if rows * columns > MOST_CELLS or rows > MOST_ROWS:
        raise InputError(
            f"{name} reaches to row {rows:,} and column {columns:,}. The limits are "
            f"{MOST_STUDENTS:,} students and {MOST_CELLS:,} cells. Delete stray cells and spare "
            "columns, or split it."
        )


def open_zip(name: str, data: bytes) -> zipfile.ZipFile:
    """zipfile never unpacks more than a member declares, so the declared sizes can be trusted."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except DAMAGED_ARCHIVE as error:
        raise InputError(f"{name} is damaged or cut short ({error}). Save it again.") from error
    if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
        raise _too_big_unpacked(name)
    return archive


def unpacked(name: str, data: bytes) -> bytes:
    """The contents of a gzip, bzip2, xz or one-file zip; any other data as it is."""
    try:
        if data.startswith(b"PK\x03\x04"):
            archive = open_zip(name, data)
            if len(members := real_members(archive)) != 1:
                raise InputError(f"{name} holds {len(members)} files. Unpack it, and choose one.")
            return archive.read(members[0])
        for mark, module in ((b"\x1f\x8b", gzip), (b"BZh", bz2), (b"\xfd7zXZ", lzma)):
            if data.startswith(mark):
                with module.open(io.BytesIO(data)) as stream:
                    while stream.read(MB):  # measure first, keeping nothing
                        if stream.tell() > MOST_UNPACKED_BYTES:
                            raise _too_big_unpacked(name)
                    stream.seek(0)
                    return bytes(stream.read())
    except DAMAGED_ARCHIVE as error:
        raise InputError(f"{name} is damaged or cut short ({error}). Get it again.") from error
    return data


def real_members(archive: zipfile.ZipFile) -> list[str]:
    """Without folders, and without the hidden files that macOS adds."""
    return [n for n in archive.namelist() if n.rpartition("/")[2][:1] not in ("", ".")]


def _too_big_unpacked(name: str) -> InputError:
    return InputError(
        f"{name} unpacks to more than {MOST_UNPACKED_BYTES // MB} MB, the limit. Remove what is "
        "not needed; for streets, use a smaller extract or the PBF format."
    )
