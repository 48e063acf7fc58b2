"""What a student's id can be trusted to say, once it has been through a spreadsheet."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal

from ssrp_core.model.roster import Student

_SCIENTIFIC = re.compile(r"\d([.,]\d{1,14})?e\+\d{1,2}", re.IGNORECASE)
_NUMBER = re.compile(r"\d{1,40}(\.\d{1,20})?(e\+?\d{1,2})?")
_DIGITS_KEPT = 15  # a spreadsheet turns any later digit of a number to 0


def typed_id(student: Student) -> str:
    """As the file has it: empty if the reader made one from the row's number."""
    typed = re.sub(rf"( \(row {student.row}\))+$", "", student.id)
    return "" if re.fullmatch(rf"{student.row}(-+\d+)?", typed) else typed


def plain_id(text: str) -> str:
    """Without case, quotes, spaces, leading zeros, thousands marks or a decimal zero."""
    text = re.sub(r"""^=|['’"\s]""", "", text).casefold()
    if _SCIENTIFIC.fullmatch(text):
        return text.replace(",", ".")
    if re.fullmatch(r"\d{1,3}(,\d{3})+(\.0+)?", text):
        text = text.replace(",", "")
    number = re.fullmatch(r"(\d+)([.,]0{1,2})?", text)
    return (number[1].lstrip("0") or "0") if number else text


def digits_left(text: str) -> int | None:
    """How many are still true of an id that was rounded, such as 1.23E+11; else None."""
    plain = plain_id(text)
    if _SCIENTIFIC.fullmatch(plain):
        return len(plain.partition("e")[0].replace(".", ""))
    return _DIGITS_KEPT if re.fullmatch(rf"\d{{{_DIGITS_KEPT}}}0+", plain) else None


def rounded_id(text: str, digits: int) -> Decimal | None:
    """What a spreadsheet that keeps so many digits makes of it; None if it is no number."""
    if not _NUMBER.fullmatch(plain := plain_id(text)):
        return None
    if digits == _DIGITS_KEPT and plain.isdecimal():  # typed digits are cut off, not rounded
        return Decimal(plain[:digits].ljust(len(plain), "0"))
    return Context(digits, ROUND_HALF_UP).create_decimal(plain)


def could_be_one(one: str, other: str) -> bool:
    """Whether a spreadsheet could have made either id of the other."""
    if digits := min(filter(None, map(digits_left, (one, other))), default=None):
        return rounded_id(one, digits) == rounded_id(other, digits)
    return plain_id(one) == plain_id(other)
