"""What the cells of each role look like. Each test takes a sample with no blanks."""

import re
from collections.abc import Callable, Sequence

from ssrp_core.io.tables import values
from ssrp_core.io.tables.roles import Test
from ssrp_core.io.tables.times import bells
from ssrp_core.io.tables.words import words_of
from ssrp_core.settings.grades import grade_number

_A_SCHOOL = re.compile(
    r"\b(school|sch|elem\w*|primary|secondary|middle|high|academy|college|campus|charter|prep\w*"
    r"|intermediate|institute|[ehmj]h?s|k 8|ecole|lycee|escuela|colegio|liceo|\w*schule)\b"
)


def most(holds: Callable[[str], object], share: float = 0.6) -> Test:
    """That this share of the cells holds. One that cannot be read does not."""

    def cell_holds(cell: str) -> bool:
        try:
            return bool(holds(cell))
        except ValueError:
            return False

    def test(cells: Sequence[str]) -> bool:
        known = {cell: cell_holds(cell) for cell in set(cells)}
        return sum(map(known.__getitem__, cells)) >= share * len(cells)

    return test


def like(pattern: str, share: float = 0.6) -> Test:
    """That most cells have this form."""
    return most(re.compile(pattern, re.IGNORECASE).fullmatch, share)


def _readable(read: Callable[[str], object], share: float = 0.6) -> Test:
    return most(lambda cell: read(cell) is not None, share)


def _names(read: Callable[[str], bool]) -> Test:
    """That a cell says so in words of its own, and not by a bare yes."""
    says = most(lambda cell: values.yes_or_no(cell) is None and read(cell), 1e-9)
    return lambda cells: says(cells) and _readable(read, 1)(cells)


def flags(cells: Sequence[str]) -> bool:
    """Yes or no, every one."""
    return all(values.yes_or_no(cell) is not None for cell in cells)


def text(cells: Sequence[str]) -> bool:
    """Words, such as a name's."""
    return most(lambda c: re.search(r"[^\W\d]{2}", c) and "@" not in c)(cells) and not flags(cells)


def names(cells: Sequence[str]) -> bool:
    """Of people or towns: neither addresses, nor a few schools over and over."""
    return (
        text(cells)
        and not addresses(cells)
        and not (schools(cells) and len(set(cells)) < len(cells))
    )


def ids(cells: Sequence[str]) -> bool:
    """A row for the morning and one for the afternoon may share an id."""
    shaped = like(r"(?=.*\d)[^\s.,@]+( \d+)?|\d+\.0|\d\.\d+e\+\d+|\w+(\.\d+){2,}", 0.8)
    share = 0.9 if counts(cells) else 0.5
    return shaped(cells) and len(set(cells)) >= share * len(cells)


def shared(cells: Sequence[str]) -> bool:
    """Not one for each row, if there are rows enough to tell."""
    return len(cells) < 8 or len(set(cells)) < len(cells)


def codes(cells: Sequence[str]) -> bool:
    """Of schools: short, and neither years nor times."""
    return shared(cells) and not like(
        r"\d{4}[-/]\d{2,4}[^a-z]*|.*\d[:.]\d.*|yes|no|[yntf]|true|false", 0.5
    )(cells)


def schools(cells: Sequence[str]) -> bool:
    """Names that only a school would have."""
    return most(lambda cell: _A_SCHOOL.search(words_of(cell)))(cells) and not addresses(cells)


def walks(cells: Sequence[str]) -> bool:
    """Distances, perhaps among words for a pickup."""
    rest = [cell for cell in cells if not values.is_word_for_pickup(cell)]
    read = _readable(lambda cell: values.walk_m(cell, 1, decimal_comma=False))
    return bool(rest) and read(rest)


def lengths(cells: Sequence[str]) -> bool:
    """Distances that could not be yes and no."""
    return walks(cells) and not flags(cells)


def doors(cells: Sequence[str]) -> bool:
    """A bare letter may be explained by the header, so it is left for the reader to judge."""
    return _readable(lambda cell: len(cell) == 1 or values.door(cell), 0.9)(cells)


def coordinates(cells: Sequence[str]) -> bool:
    """Degrees with their decimals or minutes, or else projected."""
    fine = like(r".{0,4}\d([.,]\d\d|\s*[°º]).*|-?[\d, ]{5,}")
    return fine(cells) and _readable(lambda c: re.search(r"\d{4}|,\d{3}", c) or values.degrees(c))(
        cells
    )


def pairs(cells: Sequence[str]) -> bool:
    """Two coordinates in each."""
    return most(lambda cell: coordinates(values.halves(cell, lon_first=False)))(cells)


def fine_pairs(cells: Sequence[str]) -> bool:
    """Pairs that could be nothing but places."""
    return like(r"\D*\d+[.,]\d{3,}\D+\d+[.,]\d{3,}.*")(cells)


def likely_bells(first: str, last: str) -> Test:
    """That most are times of day between these."""
    return most(lambda cell: first <= bells(cell).start <= last)


addresses = like(r"\d+\w?,? [^\W\d]\w* .+")
measures = like(r"[\d.,/]+ ?(mi|miles?|ft|feet|m|met(er|re)s|km|yds?|yards|blocks?)\.?")
school_days = most(lambda cell: bells(cell).end and ":" in cell)
halves, mostly_flags = _readable(values.half_of_day), _readable(values.yes_or_no, 0.9)
chairs = _readable(values.wheelchair, 0.9)
door_words, chair_words = _names(values.door), _names(values.wheelchair)
grades = most(lambda cell: grade_number(cell) is not None and not re.search(r"\d\.\d*[1-9]", cell))
counts = like(r"\d{1,3}(\.0)?", 0.8)


def head_counts(cells: Sequence[str]) -> bool:
    """Small numbers, none with a leading zero."""
    return counts(cells) and not any(cell[0] == "0" and cell[1:].isdigit() for cell in cells)
