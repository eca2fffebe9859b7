"""Writing files all or nothing, so that a failure never leaves half of one."""

import contextlib
import os
import shutil
import uuid
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import IO

Writer = Callable[[IO[bytes]], None]


def real_path(name: str) -> Path:
    """Return the file that a name stands for."""
    return Path(os.path.realpath(os.path.expanduser(name)))


def save_all(files: Mapping[str, Writer]) -> None:
    """Write each file beside its place, and move them in only once all are complete."""
    drafts: dict[str, Path] = {}
    name = ""
    try:
        for name, writer in files.items():
            drafts[name] = real_path(name).with_name(f".pyactuar-{uuid.uuid4().hex[:12]}.tmp")
            with drafts[name].open("xb") as file:
                writer(file)
                file.flush()
                os.fsync(file.fileno())
        for name, draft in drafts.items():
            with contextlib.suppress(OSError):
                shutil.copymode(real_path(name), draft)
            draft.replace(real_path(name))
    except OSError as error:
        raise OSError(error.errno, error.strerror or str(error), name) from None
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()
