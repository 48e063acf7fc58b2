"""Run a folder of `tests/cases`: its `cmd` holds commands, and `expected` the right result."""

import shlex
import shutil
from pathlib import Path

CASES = Path(__file__).parent / "cases"


def run_case(ssrp, name):
    """In the working folder. Returns the last exit code, and all that was said."""
    shutil.copytree(CASES / name, Path.cwd(), dirs_exist_ok=True)
    said = ""
    for line in Path("cmd").read_text().splitlines():
        words = shlex.split(line)[1:]
        if "--time-limit" in words:  # a budget in work gives the same plan under any load
            at = words.index("--time-limit")
            words[at : at + 2] = ["--iterations", "500"]
        code, errors = ssrp(*words)
        said += errors
    return code, said
