"""What a long run keeps on disk, so that it can go on after it is stopped. It is for staff."""

import contextlib
import hashlib
import io
import json
import shutil
import zipfile
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np

from ssrp_core.base.arrays import Floats
from ssrp_core.base.files import write_whole
from ssrp_core.errors import InputError
from ssrp_core.planning.fleet.first_runs import FirstRuns
from ssrp_core.routing.problem import Visit
from ssrp_core.settings.service import Direction
from ssrp_core.studies.fleet.schools import Question

_DIGEST, _SEARCH = "question", "search.npz"


@dataclass(frozen=True)
class Notebook:
    """Without a folder it keeps nothing."""

    folder: Path | None = None

    @classmethod
    def open(cls, folder: Path, question: Question) -> "Notebook":
        """What was kept for another question, or by another release, is thrown away."""
        settings = replace(question.settings, workers=None)
        asked = vars(question) | {"streets": question.streets.digest, "settings": settings}
        digest = hashlib.sha256(repr((asked, _release())).encode()).hexdigest()
        mark = folder / _DIGEST
        try:
            if mark.is_file() and mark.read_text() != digest:
                shutil.rmtree(folder)
            folder.mkdir(mode=0o700, exist_ok=True)
            if not mark.is_file() and any(
                not path.name.endswith(".part") for path in folder.iterdir()
            ):
                raise FileExistsError(0, "it holds other files")
        except OSError as error:
            raise InputError(
                f"{folder} cannot hold the work so far ({error.strerror}). Choose another --out."
            ) from error
        write_whole(mark, digest.encode())
        return cls(folder)

    def first_runs(self, school: int) -> dict[Direction, FirstRuns] | None:
        """None if they were not kept."""
        with contextlib.suppress(OSError, ValueError):
            return {
                half: FirstRuns(
                    tuple(tuple(Visit(at, tuple(on)) for at, on in tour) for tour in tours), fewest
                )
                for half, (tours, fewest) in json.loads(self._read(f"{school}.json")).items()
            }
        return None

    def keep_first_runs(self, school: int, first: Mapping[Direction, FirstRuns]) -> None:
        """A search that was kept stood on the runs from before, so it goes."""
        if self.folder is not None:
            (self.folder / _SEARCH).unlink(missing_ok=True)
            write_whole(self.folder / f"{school}.json", json.dumps(first, default=int).encode())

    def search(self) -> dict[str, Floats] | None:
        """None if it was not kept."""
        with contextlib.suppress(OSError, ValueError, EOFError, zipfile.BadZipFile):
            return dict(np.load(io.BytesIO(self._read(_SEARCH)), allow_pickle=False))
        return None

    def keep_search(self, arrays: Mapping[str, Floats]) -> None:
        """In place of the last."""
        if self.folder is not None:
            data = io.BytesIO()
            np.savez(data, allow_pickle=False, **arrays)
            write_whole(self.folder / _SEARCH, data.getvalue())

    def begun(self) -> bool:
        """Whether any school's runs were kept."""
        return self.folder is not None and any(self.folder.glob("*.json"))

    def close(self) -> None:
        """Erase it, once the fleet is safely written."""
        if self.folder is not None:
            shutil.rmtree(self.folder, ignore_errors=True)

    def _read(self, name: str) -> bytes:
        return b"" if self.folder is None else (self.folder / name).read_bytes()


@cache
def _release() -> str:
    """The numbers that are kept mean something only to the code that made them."""
    sources = sorted(Path(__file__).parents[2].rglob("*.py"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
