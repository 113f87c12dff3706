"""Paths, files that are not graphs, and the public samples beside the repository."""

import csv
import gzip
from pathlib import Path

import pytest

from sa_mst_core import InputError
from sa_mst_core.readers import (
    MAX_BYTES,
    MAX_EDGES,
    ReadingWarning,
    parse_graph,
    read_graph,
    readings,
)

SAMPLES, TABLES = (Path(__file__).resolve().parents[3] / "shared" / f for f in ("graphs", "tables"))


def test_the_name_is_the_base_name(tmp_path):
    (file := tmp_path / "roads.csv").write_text("a,b,1")
    g = read_graph(file)
    assert g.name == "roads.csv"
    assert str(tmp_path) not in repr(g)
    assert parse_graph(b"a,b,1", name=r"C:\data\roads.csv").name == "roads.csv"


@pytest.mark.parametrize(
    ("name", "message"),
    [("", "folder"), ("gone.csv", "no file"), ("\0", "no file"), ("a,b,1\nb,c,2", "parse_graph")],
)
def test_bad_paths(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        read_graph(tmp_path / name)


def test_too_large(tmp_path):
    with (file := tmp_path / "big.csv").open("wb") as stream:
        stream.truncate(MAX_BYTES + 1)
    with pytest.raises(InputError, match=r"too large.*bytes"):
        read_graph(file)
    with pytest.raises(InputError, match=r"too large.*edges"):
        parse_graph("a b 1\n" * 2 * MAX_EDGES)


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"PK\x03\x04", "xlsx.*CSV"),
        (b"%PDF-1.7", "PDF.*CSV"),
        (gzip.compress(b"a,b,1", mtime=0), "Unpack"),
        (b'{"edges": 3}', "JSON.*CSV"),
        (b"<!DOCTYPE html><html></html>", "web page"),
        (b"<?xml version='1.0'?><svg/>", "XML"),
        (bytes(range(256)), "binary"),
        (b" \n", "empty"),
        (None, "not text"),
    ],
    ids=range(9),
)
def test_other_kinds_of_file(data, message):
    with pytest.raises(InputError, match=message):
        parse_graph(data)


@pytest.mark.parametrize(
    "option", ["weight", "format", "decimal", "encoding", "ends", "header", "wieght"]
)
def test_bad_options(option):
    with pytest.raises(InputError, match=option):
        parse_graph(b"a,b,1", **{option: "nonsense"})


def each_file_in(folder):
    """The files that an expected.tsv lists, in this folder and in those below it."""
    rows = [
        row | {"file": (index.parent / row["file"]).relative_to(folder).as_posix()}
        for index in sorted(folder.rglob("expected.tsv"))
        for row in csv.DictReader(index.read_text(encoding="utf-8").splitlines(), delimiter="\t")
    ]
    return pytest.mark.parametrize("row", rows, ids=lambda row: row["file"])


if TABLES.is_dir():

    @each_file_in(TABLES)
    @pytest.mark.filterwarnings("error::sa_mst_core.readers.ReadingWarning")
    def test_a_sample_table_is_never_misread_in_silence(row):
        def right(g):
            sizes = all(row[k] in ("", str(getattr(g, k))) for k in "nm")
            return sizes and g.mst_weight == pytest.approx(float(row["mst_weight"]), rel=1e-4)

        try:
            assert right(read_graph(TABLES / row["file"]))
        except (InputError, ReadingWarning):
            assert row["must"] != "read"
            assert row["must"] == "refuse" or any(map(right, readings(TABLES / row["file"])))


if SAMPLES.is_dir():

    @each_file_in(SAMPLES)
    def test_public_samples(row):
        if row["error_mentions"]:
            with pytest.raises(InputError, match=row["error_mentions"]):
                read_graph(SAMPLES / row["file"])
        else:
            g = read_graph(SAMPLES / row["file"])
            assert (g.n, g.m) == (int(row["n"]), int(row["m"]))
            assert g.mst_weight == pytest.approx(float(row["mst_weight"]))
