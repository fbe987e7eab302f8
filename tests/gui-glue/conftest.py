"""Runs the program as a user does, in an empty folder. ctest names the programs; by default both are build/'s."""

import json
import os
import shutil
import subprocess

import pytest
from models import ROOT

# A sanitizer's report must not pass for the exit status of bad input.
ENVIRONMENT = {**os.environ, "ASAN_OPTIONS": "exitcode=99", "UBSAN_OPTIONS": "exitcode=99:print_stacktrace=1"}


class Program:
    def __init__(self, variable):
        self.path = os.path.abspath(os.environ.get(variable) or ROOT / "build/lithomesh")

    def start(self, *words, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "env": ENVIRONMENT, **options}
        return subprocess.Popen([self.path, *map(str, words)], encoding="utf-8", errors="replace", **options)

    def __call__(self, *words, status=0, **options):
        """Runs to the end, and checks the exit status unless `status` is None."""
        with self.start(*words, **options) as process:
            try:
                out, err = process.communicate(timeout=300)
            finally:
                process.kill()
        assert status in (None, process.returncode), err
        return subprocess.CompletedProcess(words, process.returncode, out, err)

    def check(self, *files, status=0):
        return json.loads(self("check", *files, "--json", status=status).stdout)

    def report(self, *words):
        """Meshes, and returns the report."""
        self("mesh", *words, "--report", "report.json")
        with open("report.json", encoding="utf-8") as file:
            return json.load(file)


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def lithomesh():
    return Program("LITHOMESH")


@pytest.fixture(scope="session")
def release():
    """The program without sanitizers."""
    if os.environ.get("LITHOMESH_RELEASE") == "":
        pytest.skip("this build has only a sanitized program; use `make test`")
    return Program("LITHOMESH_RELEASE")


@pytest.fixture
def cube(tmp_path):
    """Puts the gravity cube's cube.ts and case.xml in the folder."""
    shutil.copytree(ROOT / "samples/gravity-cube", tmp_path, dirs_exist_ok=True)
