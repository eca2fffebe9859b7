"""A table survives every spelling, any bytes give a result or a clear error, and limits hold."""

import contextlib
import csv
import gzip
import io
import tracemalloc
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyactuar.io import ReadError
from tests.io.support import claims, groups, obligors, refusal, workbook

FOLDER = Path(__file__).parent
MARKS = [("", "."), (",", "."), (".", ","), (" ", ","), ("'", "."), ("", ",")]


def money(cents, marks, frame):
    group, decimal = marks
    return frame.format(f"{cents // 100:,}".replace(",", group) + f"{decimal}{cents % 100:02}")


@settings(max_examples=60)
@given(
    seed=st.integers(0, 10**6),
    marks=st.sampled_from(MARKS),
    frame=st.sampled_from(["{}", "${}", "{} €", "EUR {}", " {} ", "R {}", "{} kr"]),
    dates=st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%y", "%Y"]),
    names=st.sampled_from(["Claim No,Loss Date,Paid", "Nr,Datum,Betrag", "Φάκελος,Ημέρα,Ποσό"]),
    order=st.permutations(range(3)),
    delimiter=st.sampled_from(",;\t|"),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    title=st.booleans(),
    total=st.sampled_from([None, "", "Total"]),
)
def test_a_table_survives_every_spelling(
    seed, marks, frame, dates, names, order, delimiter, end, encoding, title, total
):
    rng = np.random.default_rng(seed)
    cents = (rng.lognormal(11, 2, rng.integers(5, 30)).astype(int) + 1).tolist()
    days = (np.datetime64("2015-01-01") + rng.integers(0, 2500, len(cents))).tolist()
    lines = [names.split(",")]
    lines += [
        [70_001 + 3 * i, day.strftime(dates), money(cents[i], marks, frame)]
        for i, day in enumerate(days)
    ]
    lines += [[total, "", money(sum(cents), marks, frame)]] * (total is not None)
    text = io.StringIO()
    lines = [["Loss run"], []] * title + [[line[i] for i in order] for line in lines]
    csv.writer(text, delimiter=delimiter, lineterminator=end).writerows(lines)
    found, _ = claims(text.getvalue().encode(encoding))
    assert found["amount"].tolist() == [x / 100 for x in cents]
    assert found["year"].tolist() == [day.year for day in days]


def either_result_or_error(content):
    for reader, column in (claims, "amount"), (obligors, "exposure"):
        with contextlib.suppress(ReadError):
            values = reader(content)[0][column]
            assert len(values) and np.isfinite(values).all() and (values >= 0).all()


STARTS = [b"", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1", b"\x1f\x8b", b"RDX3\n", b"\xff\xfe"]
CELLS = [
    "",
    "Year",
    "Amount",
    "Date",
    "Claim No",
    "EAD",
    "PD",
    "Total",
    "Average",
    "Currency",
    "EUR",
    "'000",
    "2020",
    "2021",
    "20",
    "5",
    "0",
    "-3",
    "1,200",
    "7.25",
    "0.1",
    "1e308",
    "2020-02-03",
    "03/04/21",
    "C1",
    "NA",
    "-",
    '"',
    "5%",
    "# x",
]
SAMPLES = [
    ("Year,Amount\n" + groups("{y},{a}", "Total,{s}\n")).encode(),
    *(FOLDER.joinpath("formats", name).read_bytes() for name in ("both.xls", "both.ods")),
    gzip.decompress((FOLDER / "formats" / "claims.rds").read_bytes()),
    (FOLDER / "loss-runs" / "side.xlsx").read_bytes(),
    pd.DataFrame({"amount": [1.5, 2.5]}).to_parquet(),
]


@given(st.sampled_from(STARTS), st.binary(max_size=200))
def test_any_bytes(start, rest):
    either_result_or_error(start + rest)


@settings(max_examples=150)
@given(st.lists(st.lists(st.sampled_from(CELLS), max_size=5), max_size=8), st.sampled_from(",;"))
def test_any_cells(lines, delimiter):
    either_result_or_error("\n".join(map(delimiter.join, lines)))


@given(st.integers(0, len(SAMPLES) - 1), st.integers(0, 10**6))
def test_any_damage(which, seed):
    data, rng = bytearray(SAMPLES[which]), np.random.default_rng(seed)
    for at in rng.integers(len(data), size=3):
        data[at] = rng.integers(256)
    either_result_or_error(bytes(data))


N = 21_000  # enough for pandas to parse the text, and for the cells to be read in bulk
CENTS = (np.random.default_rng(1).lognormal(11, 2, N).astype(int) + 1).tolist()


def long_lines(marks=("", "."), frame="{}"):
    cells = (money(x, marks, frame) for x in CENTS)
    return [f'C{i:05};{2015 + i // 7000}-{1 + i % 12:02}-15;"{x}"' for i, x in enumerate(cells)]


@pytest.mark.parametrize("arrow", [True, False])
@pytest.mark.parametrize(
    ("marks", "frame"), [(MARKS[0], "{}"), (MARKS[1], "${}"), (MARKS[2], "{} €")]
)
def test_a_long_file_is_read_like_a_short_one(tmp_path, marks, frame, arrow):
    lines = long_lines(marks, frame)
    for end in 21_000, 14_000, 7000:
        lines.insert(end, f"Total;;{money(sum(CENTS[end - 7000 : end]), marks, frame)}\n")
    (path := tmp_path / "long.csv").write_text(
        "\n".join(["Title\n\nClaim;Date;Paid", *lines]), "utf-8", newline="\r\n"
    )
    with pd.option_context("mode.string_storage", "pyarrow" if arrow else "python"):
        found, notes = claims(path)
    assert found["amount"].tolist() == [x / 100 for x in CENTS]
    assert found.attrs["numbers"] == dict.fromkeys([2015, 2016, 2017], 7000)
    assert "lines 7004, 14006, 21008" in notes


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("C00007;2017-01-15;5.00", "line 15002.*recurs"),
        ("X;2017-01-15;5,00", "line 15002.*decimal point"),
        ("X;2017-01-15;inf", "line 15002"),
        ("X;2017-01-15;", "line 15002.*no value"),
        ("X;2017-01-15;5.00;7", "line 15002 has 4 cells"),
        ("X;never;5.00", "line 15002.*not a year"),
    ],
)
def test_a_fault_far_down_is_found(line, message):
    lines = long_lines()
    lines.insert(15_000, line)
    with refusal(message):
        claims("\n".join(["Claim;Date;Paid", *lines]))


def bomb():
    file = io.BytesIO(workbook(a=[["amount"], [1]]))
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/padding.xml", bytes(70 * 2**20))
    return file.getvalue()


PAST_A_LIMIT = {
    "rows": lambda: b"1\n" * 10_000_001,
    "columns": lambda: b"1," * 20_000 + b"1\n",
    "characters": lambda: b"amount,text\n5," + b"x" * 200_000,
    "unpacks": bomb,
    "10,000,000 rows": lambda: FOLDER / "formats" / "endless.rds",
}


@pytest.mark.parametrize("word", PAST_A_LIMIT)
def test_a_file_past_a_limit_is_refused_in_little_memory(word):
    content = PAST_A_LIMIT[word]()
    claims(FOLDER / "formats" / "vector.rds")  # the libraries load first
    tracemalloc.start()
    try:
        with refusal(word):
            claims(content)
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()
