"""A file that can be exported, and a zip of many."""

import io
import zipfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from ssrp_core.report.public import PUBLIC, STAFF

Asked = TypeVar("Asked")


@dataclass(frozen=True)
class Output(Generic[Asked]):
    """One file that can be exported. A `public` one holds no child's name, id or home."""

    label: str
    public: bool
    make: Callable[[Asked], bytes]

    @property
    def folder(self) -> str:
        """Where it goes in the zip of everything."""
        return "public" if self.public else "staff"


def zipped(outputs: Mapping[str, Output[Asked]], request: Asked, warnings: Sequence[str]) -> bytes:
    """Every output, with those for the public and for staff in separate folders."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        notes = [f"public/  {PUBLIC}", f"staff/   {STAFF}", *warnings]
        archive.writestr("README.txt", "\n".join(notes) + "\n")
        for name, output in outputs.items():
            archive.writestr(f"{output.folder}/{name}", output.make(request))
    return data.getvalue()
