"""Six claims, two a year from 2020 to 2022, and ways to write and read them."""

import contextlib
import io
import re
import warnings

import openpyxl
import pytest

from pyactuar import read_claims, read_obligors
from pyactuar.io import ReadError

AMOUNTS = [1200.5, 3400.25, 560.75, 12800.0, 2150.4, 980.1]
DATES = ["2020-02-03", "2020-11-15", "2021-03-04", "2021-07-19", "2022-01-30", "2022-12-01"]
YEARS = [2020, 2020, 2021, 2021, 2022, 2022]


def rows(form, which=range(6), **columns):
    """Write the claims as lines: {a} is the amount, {d} the date, {y} the year, {i} the number."""
    return "".join(
        form.format(
            a=AMOUNTS[i], d=DATES[i], y=YEARS[i], i=i + 1, **{k: v[i] for k, v in columns.items()}
        )
        + "\n"
        for i in which
    )


def groups(form, subtotal="", heading=""):
    """Write each year's claims between a heading and a subtotal, in which {s} is their sum."""
    text = ""
    for first in 0, 2, 4:
        values = {"y": YEARS[first], "s": round(sum(AMOUNTS[first : first + 2]), 2)}
        text += heading.format(**values) + rows(form, [first, first + 1])
        text += subtotal.format(**values)
    return text


def workbook(change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, lines in sheets.items():
        sheet = book.create_sheet(title)
        for line in lines:
            sheet.append(line)
    if change:
        change(book)
    book.save(file := io.BytesIO())
    return file.getvalue()


def _noting(reader, source, keywords):
    if isinstance(source, (str, bytes)):
        source = io.BytesIO(source.encode() if isinstance(source, str) else source)
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        frame = reader(source, **keywords)
    return frame, " ".join(note.message.in_flags for note in notes)


def claims(source, **keywords):
    """Return the claims in some text or bytes, and the notes as the command words them."""
    return _noting(read_claims, source, keywords)


def obligors(source, **keywords):
    return _noting(read_obligors, source, keywords)


@contextlib.contextmanager
def refusal(pattern):
    """Expect an error whose wording in the command matches a pattern."""
    with pytest.raises(ReadError) as caught:
        yield
    assert re.search(pattern, caught.value.in_flags), caught.value.in_flags
