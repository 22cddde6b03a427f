"""Pack the library that built the site as a wheel, with no network and no build tools.

A reader's copy of the book has no source tree, so the wheel is made of the installed files and metadata.
From a checkout it holds what ``pyproject.toml`` lists, and a test holds it equal to the build backend's.
"""

import csv
import tomllib
from base64 import urlsafe_b64encode
from collections.abc import Iterator, Mapping
from hashlib import sha256
from importlib import metadata
from io import BytesIO, StringIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

import brics_lib
from brics_lib.locations import ROOT

PACKAGE = Path(brics_lib.__file__).resolve().parent
STEM = f"brics_lib-{brics_lib.__version__}"
WHEEL = f"{STEM}-py3-none-any.whl"


def archive(files: Mapping[str, bytes]) -> bytes:
    """A zip that depends on its files alone, and not on the time."""
    result = BytesIO()
    with ZipFile(result, "w") as zipped:
        for name, content in files.items():
            entry = ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            zipped.writestr(entry, content, ZIP_DEFLATED, compresslevel=1)
    return result.getvalue()


def package_files() -> Iterator[tuple[str, bytes]]:
    places = {PACKAGE: "brics_lib"}
    if not ROOT.is_relative_to(PACKAGE):
        project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
        listed = project["tool"]["hatch"]["build"]["targets"]["wheel"]
        places |= {
            ROOT / name: place for name, place in (listed["sources"] | listed["force-include"]).items()
        }
    for top, place in places.items():
        for path in [top, *sorted(top.rglob("*"))]:
            inside = path.relative_to(top)
            if path.is_file() and not any(part.startswith((".", "__pycache__")) for part in inside.parts):
                yield (place / inside).as_posix(), path.read_bytes()


def build_wheel() -> bytes:
    installed, info = metadata.distribution("brics-lib"), f"{STEM}.dist-info"
    licences = [f"licenses/{name}" for name in installed.metadata.get_all("License-File", [])]
    files = dict(package_files())
    for name in ["METADATA", "WHEEL", "entry_points.txt", *licences]:
        files[f"{info}/{name}"] = (installed.read_text(name) or "").encode()
    record = StringIO()
    writer = csv.writer(record, lineterminator="\n")
    for name, content in files.items():
        digest = urlsafe_b64encode(sha256(content).digest()).decode().rstrip("=")
        writer.writerow([name, f"sha256={digest}", len(content)])
    writer.writerow([f"{info}/RECORD", "", ""])
    return archive(files | {f"{info}/RECORD": record.getvalue().encode()})
