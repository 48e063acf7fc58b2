"""Start from nothing but Python: `python run.py` opens the dashboard, `python run.py test` tests.

The first run installs what is needed into .venv. Any other arguments go to `ssrp`.
"""

import hashlib
import os
import platform
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
HOME = Path(os.environ.get("SSRP_VENV", ROOT / ".venv"))
PYTHON = HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extras: str) -> None:
    """Install again only when pyproject.toml has changed."""
    digest = hashlib.sha256(os.fsencode(ROOT) + (ROOT / "pyproject.toml").read_bytes()).hexdigest()
    stamp = HOME / f"installed{extras}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest:
        return
    print(f"Installing into {HOME}. This takes a few minutes, once.", flush=True)
    make_environment()
    # Built from source, these two need LLVM, and fail with pages of a compiler's errors.
    options = "--quiet", "--prefer-binary", "--only-binary=numba,llvmlite"
    if subprocess.call([PYTHON, "-m", "pip", "install", *options, "-e", f".{extras}"], cwd=ROOT):
        sys.exit(f"The install failed; pip's message is above. {install_advice()}")
    stamp.write_text(digest)


def make_environment() -> None:
    """Make it if need be, and give it pip, which some Pythons and tools leave out."""
    if PYTHON.is_symlink() and not PYTHON.exists():
        sys.exit(f"The Python that made {HOME} is gone. Delete that folder and run this again.")
    if not PYTHON.exists():
        venv.create(HOME)
    if not (succeeds("pip", "--version") or succeeds("ensurepip", "--default-pip")):
        sys.exit(
            f"{HOME} has no pip, and its Python cannot add one. On Debian or Ubuntu, install the "
            "package python3-venv and run this again. Elsewhere, delete that folder and use a "
            "Python from python.org."
        )


def succeeds(*module: str) -> bool:
    """Run a module in the environment, quietly."""
    return subprocess.run([PYTHON, "-m", *module], capture_output=True).returncode == 0


def install_advice() -> str:
    """The likeliest cause on this computer, and the way out."""
    if (platform.system(), platform.machine()) == ("Darwin", "x86_64"):
        return (
            "SSRP needs numba, which is no longer made for Intel Macs or for an Intel build of "
            f"Python. On a Mac with Apple silicon, delete {HOME} and use a Python from python.org. "
            "On an Intel Mac, use Linux in a virtual machine, or another computer."
        )
    return (
        "If it names a certificate, set PIP_CERT to the file of your network's certificate. If it "
        f"finds no numba for this Python, delete {HOME} and use a 64-bit Python of an earlier "
        "version. Otherwise check the network and run this again."
    )


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("SSRP needs Python 3.11 or later. Install it from python.org.")
    if arguments[:1] == ["test"]:
        install("[test]")
        return subprocess.call([PYTHON, "-m", "pytest", *arguments[1:]], cwd=ROOT)
    install("")
    return subprocess.call([PYTHON, "-m", "ssrp_ui.launcher", *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
