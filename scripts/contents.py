"""Rewrite ``brics_lib/contents.txt``, the list of the files that may be packed and published.

It lists what git tracks, but for files that ``.gitattributes`` marks ``export-ignore``.
"""

import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LIST = "brics_lib/contents.txt"


def tracked(root: Path) -> set[str]:
    command = ["git", "ls-files", "-z", "--", ":(exclude,attr:export-ignore)"]
    names = subprocess.run(command, cwd=root, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout
    return {name for name in names.split("\0") if (root / name).is_file()}


def rewrite(root: Path) -> None:
    old, new = set((root / LIST).read_text(encoding="utf-8").splitlines()), tracked(root)
    (root / LIST).write_text("".join(f"{name}\n" for name in sorted(new)), encoding="utf-8", newline="\n")
    for name in sorted(old ^ new):
        print("Now published:" if name in new else "No longer listed:", name)


if __name__ == "__main__":
    rewrite(ROOT)
