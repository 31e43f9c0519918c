import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pandas as pd
import pytest

from estimation import InputError
from estimation.registers import read_table
from estimation.registers.formats.archive import short_names

TEXT = b"count,people\n1,50\n2,9\n"


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def tarred(content):
    packed, member = io.BytesIO(), tarfile.TarInfo("../table.csv")
    member.size = len(content)
    with tarfile.open(fileobj=packed, mode="w:gz") as archive:
        archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()


PACKERS = [gzip.compress, bz2.compress, lzma.compress, tarred, lambda content: zipped({"table.csv": content})]


@pytest.fixture
def read(tmp_path):
    def saved(content):
        (tmp_path / "file").write_bytes(content)
        return read_table(tmp_path / "file")

    return saved


@pytest.mark.parametrize("pack", PACKERS)
def test_a_packed_file_reads_as_the_plain_one_within_the_limit(read, pack, monkeypatch):
    assert read(pack(TEXT)).fingerprint() == read(TEXT).fingerprint()
    with pytest.raises(InputError, match="damaged"):
        read(pack(TEXT)[:-25])
    monkeypatch.setenv("DARKFIGURE_MAX_UNPACKED_MEGABYTES", "0")
    with pytest.raises(InputError, match="UNPACKED"):
        read(pack(TEXT))


def test_the_limit_holds_for_all_inner_archives_together(read, monkeypatch):
    monkeypatch.setenv("DARKFIGURE_MAX_UNPACKED_MEGABYTES", "1")
    inner = gzip.compress(TEXT + b"1,50\n" * 120_000)
    with pytest.raises(InputError, match="UNPACKED"):
        read(zipped({"a.csv.gz": inner, "b.csv.gz": inner}))


def test_the_tables_in_a_zip_are_stacked_without_its_papers(read):
    book = io.BytesIO()
    pd.DataFrame({"count": [3], "people": [2]}).to_excel(book, index=False)
    table = read(zipped({"x/a.csv": TEXT, "x/b.xlsx": book.getvalue(), "README.txt": "Hi", "__MACOSX/._a.csv": "\0"}))
    assert table.frame.to_dict("list")["file"] == ["a.csv", "a.csv", "b.xlsx"]
    assert "README.txt" in table.notes[0].message


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped({"notes.pdf": "%PDF"}), "holds no table"),
        (zipped({"[Content_Types].xml": "", "word/document.xml": ""}), "is a document"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(TEXT)))), "archive within archives"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (b"<?xml version='1.0'?><settings/>", "no table in it"),
        (b"Rar!\x1a\x07", "Unpack it"),
        (b'[{"count": 1}]', "is JSON"),
    ],
    ids=range(7),
)
def test_a_sound_file_that_cannot_be_used_is_not_called_damaged(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


@pytest.mark.parametrize(
    ("paths", "names"),
    [
        (["x/y/a", "x/y/b"], ["a", "b"]),
        (["x/y/a", "x/z/a"], ["y/a", "z/a"]),
        (["x/y/a", "z/y/a"], ["x/y/a", "z/y/a"]),
        ([], []),
    ],
)
def test_files_keep_only_the_folders_that_tell_them_apart(paths, names):
    assert short_names(paths) == names


def test_a_zip_with_a_password_says_so(read):
    packed = bytearray(zipped({"a.csv": TEXT}))
    packed[packed.index(b"PK\x01\x02") + 8] |= 1
    with pytest.raises(InputError, match="locked with a password"):
        read(packed)


def test_over_a_thousand_files_are_refused(read):
    with pytest.raises(InputError, match="over 1,000 files"):
        read(zipped({f"{number}.csv": "" for number in range(1001)}))
