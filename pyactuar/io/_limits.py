"""The largest files that are read. A file past a limit is refused before it is parsed."""

from pyactuar.io._messages import ReadError

ROWS = 10_000_000
COLUMNS = 16_384
CELLS = 200_000_000
CELL_LENGTH = 131_072
BYTES = 2**30

_SMALL_BYTES = 2**26  # a packed file may unpack to this much, whatever its own size
_PACKING = 200  # and else to this many times its size; real tables reach about 30
_SMALL_CELLS = 5_000_000  # a table may have this many cells, however few of them are filled
_SPARSENESS = 50  # and else this many for each one that is filled


def check_size(name: str, size: int) -> None:
    """Refuse a file of too many bytes."""
    if size > BYTES:
        raise ReadError(f"{name} is larger than the limit of {BYTES:,} bytes: split it.")


def most_unpacked(packed: int) -> int:
    """Return the number of bytes to which a file of this size may unpack."""
    return min(BYTES, max(_SMALL_BYTES, _PACKING * packed))


def check_unpacked(name: str, packed: int, unpacked: int) -> None:
    """Refuse a file that unpacks to too many bytes."""
    if unpacked > most_unpacked(packed):
        raise ReadError(
            f"{name} unpacks to more than {most_unpacked(packed):,} bytes, the limit for a file of "
            "its size: split it, or save the table as CSV."
        )


def check_shape(name: str, rows: int, columns: int) -> None:
    """Refuse a table of too many rows, columns or cells."""
    sizes = (rows, ROWS, "rows"), (columns, COLUMNS, "columns"), (rows * columns, CELLS, "cells")
    for size, limit, what in sizes:
        if size > limit:
            raise ReadError(f"{name} has more than the limit of {limit:,} {what}: split it.")


def is_sparse(cells: int, filled: int) -> bool:
    """Tell whether a table's rectangle would take memory out of proportion to its file."""
    return cells > max(_SMALL_CELLS, _SPARSENESS * filled)


def too_sparse(name: str) -> ReadError:
    """Return the error for a table that `is_sparse`."""
    return ReadError(
        f"{name} spans more than the limit of {_SMALL_CELLS:,} cells for a table that is nearly "
        "empty: delete the cells that lie far from the data."
    )


def long_cell(where: str) -> ReadError:
    """Return the error for a cell of too many characters."""
    return ReadError(
        f"{where} has a cell longer than the limit of {CELL_LENGTH:,} characters: shorten it, or "
        "close its quotation mark."
    )
