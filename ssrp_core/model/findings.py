"""What a person should know, as data. `report/templates.py` has every code and its sentence."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

SENTENCE = "sentence"  # the code of one that a saved file gives in words alone


@dataclass(frozen=True)
class Finding:
    """`subject` is a student's id or a run's name, or empty. `figures` hold only what JSON can.

    A breach is a limit that the plan breaks. Where that can be measured, its figures are `found`
    and `limit`.
    """

    code: str
    subject: str = ""
    figures: Mapping[str, Any] = field(default_factory=dict, hash=False)
    breach: bool = False

    def __str__(self) -> str:
        # The one import against the flow: the released attributes of plans are sentences.
        from ssrp_core.report.wording import sentence

        return sentence(self)


def finding(code: str, subject: str = "", /, **figures: Any) -> Finding:
    """One that is no breach."""
    return Finding(code, subject, figures)


def half(direction: str) -> dict[str, Any]:
    """The figure for one that is worded otherwise in the afternoon. A morning's has none."""
    return {"afternoon": True} if direction == "afternoon" else {}


def breach(code: str, subject: str = "", /, **figures: Any) -> Finding:
    """A broken limit."""
    return Finding(code, subject, figures, breach=True)
