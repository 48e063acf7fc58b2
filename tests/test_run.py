"""run.py, with real environments. Only pip's own install is stood in for."""

import os
import subprocess
import venv

import pytest

import run

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the stand-ins are shell scripts and links")


@pytest.fixture
def home(tmp_path, monkeypatch):
    monkeypatch.setattr(run, "HOME", tmp_path)
    monkeypatch.setattr(run, "PYTHON", tmp_path / "bin/python")
    return tmp_path


def python_that(script):
    run.PYTHON.parent.mkdir()
    run.PYTHON.write_text(f"#!/bin/sh\n{script}\n")
    run.PYTHON.chmod(0o755)


def test_an_environment_with_no_pip_is_given_one(home):
    venv.create(home, symlinks=True)
    pip = [run.PYTHON, "-m", "pip", "--version"]
    assert subprocess.call(pip) != 0
    run.make_environment()
    assert subprocess.call(pip) == 0


def test_a_python_that_cannot_add_pip_names_the_package_that_it_lacks(home):
    python_that("exit 1")
    with pytest.raises(SystemExit, match=r"no pip.*python3-venv"):
        run.install("")


def test_an_environment_whose_python_was_removed_is_not_used(home):
    python_that("exit 0")
    run.install("")
    run.PYTHON.unlink()
    run.PYTHON.symlink_to(home / "removed")
    with pytest.raises(SystemExit, match=r"is gone\. Delete"):
        run.install("")


@pytest.mark.parametrize(("machine", "advice"), [("x86_64", "Intel Mac"), ("arm64", "network")])
def test_numba_is_never_compiled_and_an_intel_mac_is_told_why(home, monkeypatch, machine, advice):
    python_that('case "$*" in *--only-binary=numba,llvmlite*) exit 1;; esac')
    monkeypatch.setattr("platform.system", lambda: "Darwin")
    monkeypatch.setattr("platform.machine", lambda: machine)
    with pytest.raises(SystemExit, match=advice):
        run.install("")
    assert not (home / "installed").exists()
