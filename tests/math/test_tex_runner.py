import pytest

from docgram.errors import DocgramError
from docgram.truth.tex_runner import TexMissing, TexTimeout, run_tex


def document(body):
    return rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"


def test_gives_a_pdf_and_the_errors(tex):
    run = run_tex(document(r"\input{part} \nonsense"), files={"part.tex": b"text"})
    assert run.pdf.startswith(b"%PDF")
    assert run.errors == ["Undefined control sequence."]


def test_tex_reaches_nothing_outside_its_folder(tex, tmp_path):
    (tmp_path / "private.tex").write_text(r"\typeout{was read}")
    assert "was read" not in run_tex(document(rf"\input{{{tmp_path}/private}}")).log
    run_tex(document(rf"\immediate\openout5={tmp_path}/written.tex \immediate\write5{{x}}"))
    run_tex(document(rf"\immediate\write18{{touch {tmp_path}/ran}}"))
    assert [path.name for path in tmp_path.iterdir()] == ["private.tex"]
    with pytest.raises(DocgramError, match="outside"):
        run_tex("", files={f"{tmp_path}/beside.tex": b""})


def test_an_endless_loop_is_stopped(tex):
    with pytest.raises(TexTimeout, match="did not finish"):
        run_tex(document(r"\def\again{\again}\again"), seconds=0.5)


def test_says_when_tex_is_missing(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(TexMissing, match="install TeX Live"):
        run_tex("")
