"""Scripts, and objects in memory."""

import os
from pathlib import Path

import pytest
from models import contents


def test_a_script_gives_what_the_commands_give_one_by_one(lithomesh, cube):
    script = """# The gravity cube
        convert cube.ts -o @model
        check @model
        lithomesh mesh @model --size=1 -o @solid   # a comment

        export @solid --case case.xml -o 'my deck.nf' -o @loaded
        solve "my deck.nf" -o results#1.pos
        import @loaded results#1.pos -o @loaded
        convert @loaded -o results.so
        convert @solid -o untouched.so
    """
    Path("study.txt").write_text(script.replace("\n", "\r\n"), encoding="utf-16")
    before = set(os.listdir())
    lithomesh("script", "study.txt")
    assert set(os.listdir()) - before == {"my deck.nf", "results#1.pos", "results.so", "untouched.so"}

    lithomesh("mesh", "cube.ts", "--size", "1", "-o", "solid.so")
    lithomesh("export", "solid.so", "--case", "case.xml", "-o", "deck.nf", "-o", "loaded.so")
    lithomesh("import", "loaded.so", "results#1.pos", "-o", "loaded.so")
    for scripted, typed in (("untouched.so", "solid.so"), ("my deck.nf", "deck.nf"), ("results.so", "loaded.so")):
        assert Path(scripted).read_bytes() == Path(typed).read_bytes()


@pytest.mark.parametrize(
    "line, complaint",
    [("mesh cube.ts --sise 1", "did you mean --size"), ("check 'cube.ts", "quote"), ("chek a", 'mean "check"')],
)
def test_a_slip_is_found_before_any_line_runs(lithomesh, cube, line, complaint):
    Path("study.txt").write_text(f"mesh cube.ts -o a.so\n\n{line}\n")
    before = contents()
    message = lithomesh("script", "study.txt", status=1).stderr
    assert message.startswith("error: study.txt:3: ") and complaint in message and contents() == before


@pytest.mark.parametrize(
    "line, complaint",
    [("mesh @modle -o @solid", 'did you mean "model"'), ("export @model -o a.nf", "@model is not a solid")],
)
def test_the_first_failure_ends_the_script(lithomesh, cube, line, complaint):
    Path("study.txt").write_text(f"convert cube.ts -o @model\n{line}\nconvert @model -o a.ts\n")
    message = lithomesh("script", "study.txt", status=1).stderr
    assert message.startswith("error: study.txt:2: ") and complaint in message and not os.path.exists("a.ts")


def test_a_script_shares_its_objects_with_one_that_it_runs(lithomesh, cube):
    Path("outer.txt").write_text("convert cube.ts -o @model\nscript inner.txt\ncheck @solid")
    Path("inner.txt").write_text("mesh @model -o @solid")
    assert "@solid: valid" in lithomesh("script", "outer.txt").stdout


def test_a_script_that_runs_itself_is_stopped(lithomesh):
    Path("loop.txt").write_text("script loop.txt\n")
    assert "run itself" in lithomesh("script", "loop.txt", status=1).stderr
