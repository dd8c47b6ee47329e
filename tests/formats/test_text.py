import codecs
import os

import pytest

from tropcheck.formats import limits
from tropcheck.formats.text import decode, read_lines, read_text, write_atomically
from tropcheck.problems.errors import InputError

TEXT = "x ≤ 1 # é\ny <= 2\n"
WIDE = ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"]


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", *WIDE])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_every_encoding_gives_the_same_text(tmp_path, mark, encoding, ending):
    path = tmp_path / "file"
    path.write_bytes((mark + TEXT.replace("\n", ending)).encode(encoding))
    assert read_text(path) == TEXT
    assert "".join(read_lines(path)) == mark + TEXT


@pytest.mark.parametrize("encoding", WIDE)
def test_a_wide_file_without_a_mark_may_open_with_a_comment_in_japanese(encoding):
    text = "# 熱帯多面体の例題です、これは説明の文章です\nx <= 1\n"
    assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize(
    ("encoding", "comment"), [("cp1252", "café – “x”"), ("cp1251", "пример"), ("shift_jis", "例表")]
)
def test_a_code_page_touches_only_comments(encoding, comment):
    lines = decode(f"x <= 1 # {comment}\ny <= 2\n".encode(encoding)).split("\n")
    assert [line.partition("#")[0] for line in lines] == ["x <= 1 ", "y <= 2", ""]


def test_odd_blanks_become_plain_and_invisible_marks_vanish():
    assert decode("x\xa0<=\u202f1\u200b0\u200e\x1a".encode()) == "x <= 10 "
    assert decode(b"x\xa0<= 1") == "x <= 1"
    assert decode(codecs.BOM_UTF8 * 2 + b"a\n" + codecs.BOM_UTF8 + b"b") == "a\nb"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\x1f\x8b\x08", "f: this is a gzip archive"),
        (b"PK\x03\x04", "f: this is a zip archive"),
        (b"x <= 1\ny <= \x00 2 # a stray zero byte\n", "f:2:6: a zero byte"),
    ],
)
def test_what_is_not_text_is_named(data, message):
    with pytest.raises(InputError, match=message):
        decode(data, "f")


def test_a_file_that_cannot_be_read_is_bad_input(tmp_path):
    with pytest.raises(InputError, match="absent: no such file"):
        read_text(tmp_path / "absent")
    with pytest.raises(InputError, match="is a directory"):
        read_text(tmp_path)


def test_size_is_limited_for_a_file_but_only_by_line_for_a_stream(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_SIZE", 100)
    path = tmp_path / "file"
    path.write_text("short\n" * 50)
    with pytest.raises(InputError, match="the file is past the limit"):
        read_text(path)
    assert len(list(read_lines(path))) == 50
    path.write_text("short\n" + "long" * 50)
    with pytest.raises(InputError, match=":2: the line is past the limit"):
        list(read_lines(path))


def test_writing_keeps_the_mode_and_follows_a_link(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_text("old")
    real.chmod(0o640)
    link.symlink_to(real)
    write_atomically(link, "new é")
    assert real.read_bytes() == "new é".encode()
    assert link.is_symlink()
    assert real.stat().st_mode & 0o777 == 0o640


def test_a_full_disk_leaves_the_old_file_and_no_draft(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "corpus"
    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"No space left.*corpus"):
        write_atomically(path, "new")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]
