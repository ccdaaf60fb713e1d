from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mpe_bench.errors import InputError
from mpe_bench.formats.limits import MAX_FILE_BYTES
from mpe_bench.formats.text import decode, read_bytes, resolve_path

TEXT = "Gerät,Leistung\nµC-Modul à 25 °C,15±1 dBm\n"
UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be"]


@pytest.mark.parametrize("encoding", [*UNICODE, "cp1252"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_endings(encoding, ending):
    assert decode(TEXT.replace("\n", ending).encode(encoding), "f") == TEXT


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        ("cp932", "モード,周波数,送信電力の測定結果\nアンテナ,2412,15±1\n"),
        ("gbk", "模式,频率,发射功率测量结果\n天线,2412,15±1\n"),
        ("cp1251", "Режим,Частота,Выходная мощность передатчика\nАнтенна,2412,15±1\n"),
    ],
)
def test_other_windows_code_pages(encoding, text):
    assert decode(text.encode(encoding), "f") == text


@pytest.mark.parametrize(("code_page", "name"), [("cp936", "天线模块"), ("cp949", "무선 모듈")])
def test_a_short_name_is_read_in_the_code_page_of_this_pc(monkeypatch, code_page, name):
    monkeypatch.setattr("locale.getencoding", lambda: code_page)
    assert decode(name.encode(code_page), "f") == name
    assert decode(TEXT.encode("cp1252"), "f") == TEXT


def test_a_doubled_mark_and_a_dos_end_are_dropped():
    assert decode(b"\xef\xbb\xbf\xef\xbb\xbfa,b\n\x1a", "f") == "a,b\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        (b"a,b\n1,2\n3,\x004\n", "line 3"),
        ("a\nb\nc".encode("utf-16")[:-1], "line 3: .*UTF-16"),
        (b"\xef\xbb\xbfa\n\xb1", "line 2: .*UTF-8"),
        (TEXT.encode() + b"\xb1", "line 3: .*UTF-8"),
    ],
)
def test_damage_is_placed(content, cause):
    with pytest.raises(InputError, match=f"^f.*{cause}"):
        decode(content, "f")


def test_what_is_no_readable_file(tmp_path):
    with (tmp_path / "big").open("wb") as file:
        file.truncate(MAX_FILE_BYTES + 1)
    for name, cause in (("big", "limit of 100 MiB"), ("absent", "no such file"), (".", "a folder")):
        with pytest.raises(InputError, match=cause):
            read_bytes(tmp_path / name)


def test_paths_are_relative_to_the_file_that_names_them(tmp_path):
    assert resolve_path(r"cables\new.s2p", tmp_path) == tmp_path / "cables" / "new.s2p"
    assert resolve_path(str(tmp_path / "a.csv"), Path("elsewhere")) == tmp_path / "a.csv"
    assert resolve_path("~/a.csv", tmp_path) == Path.home() / "a.csv"
    with pytest.raises(InputError, match="control character"):
        resolve_path("cables\new.s2p", tmp_path)


@given(
    st.text(st.characters(categories=["L", "N", "P", "S"])), st.sampled_from(["utf-8", "utf-16", "utf-32"])
)
def test_any_unicode_text_comes_back(text, encoding):
    assert decode(text.encode(encoding), "f") == text


@given(st.sampled_from([b"", b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf", b"\xff\xfe\0\0"]), st.binary())
def test_any_bytes_give_text_or_our_error(mark, content):
    with suppress(InputError):
        assert not {"\r", "\0"} & set(decode(mark + content, "f"))
