"""When the machine fails or the user interrupts, old outputs stay as they were and nothing is left beside them."""

import copy
import os
import re
import resource
import shutil
import signal
from pathlib import Path

import pytest
from models import contents, edit


def limit(kind, amount):
    return lambda: resource.setrlimit(kind, (amount, amount))


@pytest.fixture
def old_outputs(cube):
    """The folder's contents, with old files where the tests write."""
    edit("case.xml", 'size="0.5" ', "")
    os.mkdir("out")
    for path in ("a.so", "a.vtu", "a.json", "out/solid.so", "out/deck.nf", "out/results.pos", "out/results.so"):
        Path(path).write_text("old")
    return contents()


@pytest.mark.parametrize("line", ["mesh cube.ts -o a.vtu -o a.so --report a.json", "run case.xml -o out"])
def test_a_limit_on_file_size(lithomesh, old_outputs, line):
    done = lithomesh(*line.split(), preexec_fn=limit(resource.RLIMIT_FSIZE, 20000), status=3)
    assert "File too large" in done.stderr and contents() == old_outputs


def test_a_limit_that_only_the_solver_meets(lithomesh, old_outputs):
    lithomesh("run", "case.xml", "-o", "trial")
    size = os.path.getsize("trial/results.pos")
    shutil.rmtree("trial")
    done = lithomesh("run", "case.xml", "-o", "out", preexec_fn=limit(resource.RLIMIT_FSIZE, size - 1000), status=3)
    assert "File too large" in done.stderr and contents() == old_outputs


def test_a_full_disk_under_one_output_spares_the_others(lithomesh, old_outputs):
    os.symlink("/dev/full", "full.vtu")
    done = lithomesh("mesh", "cube.ts", "-o", "a.so", "-o", "full.vtu", "--report", "a.json", status=3)
    os.remove("full.vtu")
    assert "full.vtu" in done.stderr and "No space left" in done.stderr and contents() == old_outputs


def test_too_little_memory_at_any_stage(release, old_outputs):
    """Raises the limit in steps, from one where the program can hardly start to one where it succeeds."""
    words = "mesh cube.ts --size 0.15 --threads 1 -o a.so -o a.vtu".split()
    failures = 0
    for megabytes in range(8, 1000, 2):
        squeeze = limit(resource.RLIMIT_AS, megabytes << 20)
        if release("--version", preexec_fn=squeeze, status=None).returncode:
            continue
        done = release(*words, preexec_fn=squeeze, status=None)
        if done.returncode == 0:
            break
        failures += 1
        assert done.returncode in (1, 3) and re.search("memory|room for", done.stderr), (megabytes, done.stderr)
        assert contents() == old_outputs
    assert failures and release.check("a.so")["valid"]


def test_a_size_that_memory_cannot_hold_is_refused_with_the_estimate(lithomesh, old_outputs):
    message = lithomesh("mesh", "cube.ts", "--size", "0.0005", "-o", "a.so", status=1).stderr
    estimate = float(re.search(r"([\d.]+e\+\d+) tets", message)[1])
    assert estimate == pytest.approx(125 / 0.0005**3 * 6 * 2**0.5, rel=0.5)
    assert "GB" in message and contents() == old_outputs


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_while_writing(lithomesh, old_outputs, number):
    """The second output is a pipe, which holds the program still when the first is written but not yet in place."""
    os.mkfifo("pipe.so")
    words = "mesh cube.ts --size 0.5 -o a.so -o pipe.so".split()
    process = lithomesh.start(*words, preexec_fn=lambda: signal.signal(number, signal.SIG_DFL))
    with open("pipe.so", "rb") as pipe:
        pipe.read(1)
        process.send_signal(number)
        pipe.read()
    assert process.communicate() == ("", "error: cancelled\n") and process.returncode == -number
    os.remove("pipe.so")
    assert contents() == old_outputs


@pytest.fixture
def with_solver(lithomesh, tmp_path_factory):
    """Gives a copy of the program whose solver is a shell script."""

    def install(script):
        program, folder = copy.copy(lithomesh), tmp_path_factory.mktemp("bin")
        program.path = shutil.copy(lithomesh.path, folder)
        (folder / "lithomesh-solver").write_text(f"#!/bin/sh\n{script}\n")
        (folder / "lithomesh-solver").chmod(0o755)
        return program

    return install


def test_an_interrupt_while_solving(with_solver, old_outputs):
    program = with_solver("kill -TERM $PPID; exec sleep 900")
    assert "cancelled" in program("run", "case.xml", "-o", "out", status=-signal.SIGTERM).stderr
    assert contents() == old_outputs


def test_a_solver_that_is_killed(with_solver, old_outputs):
    assert "solver" in with_solver("kill -KILL $$")("run", "case.xml", "-o", "out", status=3).stderr
    assert contents() == old_outputs
