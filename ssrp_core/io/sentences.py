"""A saved file holds each finding twice: as data, and in words for those who read only words."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from itertools import zip_longest
from typing import Any

from ssrp_core.model.findings import SENTENCE
from ssrp_core.model.plan import Plan
from ssrp_core.model.roster import Roster

_OF_A_STUDENT = {"problem": "unusable", "review": "doubt", "reason": "why"}
_OLD_GRADE_HEADER = re.compile(r"(student[ _]?)?(grade|year group)([ _]?level)?", re.IGNORECASE)


def with_sentences(saved: Plan | Roster) -> dict[str, Any]:
    """As JSON, with the keys that were released."""
    document: dict[str, Any] = asdict(saved) | {"notes": saved.notes}
    for student, row in zip(saved.students, document["students"], strict=True):
        row |= {
            words: getattr(student, words) for words, key in _OF_A_STUDENT.items() if key in row
        }
    return document | ({"breaches": saved.breaches} if isinstance(saved, Plan) else {})


def with_findings(document: Mapping[str, Any]) -> dict[str, Any]:
    """The words say which findings there are. Words with no data beside them stay words."""
    found, findings = document.get("findings", []), []
    for words, breach in (("notes", False), ("breaches", True)):
        texts, data = document.get(words, []), [f for f in found if f.get("breach") == breach]
        findings += _paired(texts, data[: len(texts)], breach=breach)
    students = [
        {"grade": _old_grade(row.get("columns"))}
        | row
        | {
            key: _paired([row.get(words)], [row.get(key)])[0]
            for words, key in _OF_A_STUDENT.items()
        }
        for row in document.get("students", [])
    ]
    return {**document, "findings": findings} | (
        {"students": students} if "students" in document else {}
    )


def _old_grade(columns: Any) -> Any:
    """The first files kept a grade only among the roster's other columns."""
    cells = columns.items() if isinstance(columns, Mapping) else ()
    return next((cell for header, cell in cells if _OLD_GRADE_HEADER.fullmatch(header)), None)


def _paired(texts: Iterable[Any], data: Iterable[Any], *, breach: bool = False) -> list[Any]:
    return [
        (found or {"code": SENTENCE, "figures": {"text": text}, "breach": breach}) if text else None
        for text, found in zip_longest(texts, data)
    ]
