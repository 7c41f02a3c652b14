"""Record what a release offers into tests/release/COMMIT/, for test_release.py.

release_COMMIT.py lists what to record. The record is made once, from a checkout of that commit:

    PYTHONPATH=CHECKOUT python tests/record_release.py COMMIT
"""

import hashlib
import io
import json
import pickle
import sys
import tarfile
from importlib import import_module
from pathlib import Path

from release_probes import FOLDER, choices, flags, plain, run, signatures

import symrel
from symrel import cli

CHECKSUMS = {"bec232c": "64c7d7f742a6e4f7", "f18c5b9": "9c65a04fa591705c"}
FORMATS = ["json", "csv", "text"]


def checksum():
    """Of the code that is imported. An export has no history to ask, and a checkout may have been edited."""
    package, digest = Path(symrel.__file__).parent, hashlib.sha256()
    for name in sorted(path.relative_to(package).as_posix() for path in package.rglob("*.py")):
        digest.update(name.encode() + (package / name).read_text(encoding="utf-8").encode())
    return digest.hexdigest()[:16]


def observed(release):
    """The record, as the entries of each JSON file and the pickles."""
    parts, pickles = {}, {}
    for name, (make, ask) in release.RESULTS.items():
        result = make()
        pickles[f"{name}/fresh"] = pickle.dumps(result)
        parts[name] = plain(ask(result))
        pickles[f"{name}/computed"] = pickle.dumps(result)
    lines = [f"{line} --format {format}" for line in release.LINES for format in FORMATS]
    files = {
        "signatures": signatures(release.INSTANCES, release.CONSTRUCTORS),
        "flags": {name: flags(name) for name in cli.COMMANDS},
        "choices": {name: choices(name) for name in cli.COMMANDS},
        "commands": {line: run(line, release.FILES) for line in lines},
        "parts": parts,
    }
    return files, pickles


def record(commit):
    folder = FOLDER / commit
    if checksum() != CHECKSUMS[commit]:
        raise SystemExit(f"{symrel.__file__} is other code; put a checkout of {commit} on PYTHONPATH")
    if folder.exists():
        raise SystemExit(f"{commit} is recorded already, in {folder}")
    files, pickles = observed(import_module(f"release_{commit}"))
    folder.mkdir()
    for name, entries in files.items():
        lines = (f"{json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in entries.items())
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
    with tarfile.open(folder / "pickles.tar.xz", "w:xz") as archive:
        for name, data in pickles.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))


if __name__ == "__main__":
    if len(sys.argv) != 2 or sys.argv[1] not in CHECKSUMS:
        raise SystemExit(__doc__)
    record(sys.argv[1])
