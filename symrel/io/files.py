"""Writing results, so that a failure leaves an existing file as it was."""

import os
import shutil
from collections.abc import Mapping
from pathlib import Path

from symrel.model.errors import InputError


def check_writable(name: str) -> None:
    """Find the plain mistakes before the work is done."""
    path = Path(os.path.realpath(name))
    if os.path.isdir(path):
        raise InputError(f"cannot write {name!r}: it is a folder")
    if not os.path.isdir(path.parent):
        raise InputError(f"cannot write {name!r}: its folder does not exist")


def write_all(contents: Mapping[str, bytes]) -> None:
    """Write each beside its target first, and only then move them all into place."""
    staged: dict[Path, Path] = {}
    name = ""
    try:
        for name, data in contents.items():
            if os.path.exists(name) and not os.path.isfile(name):  # a pipe or a device cannot be replaced
                Path(name).write_bytes(data)
                continue
            target = Path(os.path.realpath(name))
            staged[target] = target.with_name(f".symrel-{os.getpid()}-{len(staged)}")
            staged[target].write_bytes(data)
            if target.exists():
                shutil.copymode(target, staged[target])
        for target, draft in staged.items():
            draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {name!r}: {error.strerror}") from None
    finally:
        for draft in staged.values():
            draft.unlink(missing_ok=True)
