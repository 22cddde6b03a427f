# Run this first. It installs the book's library, brics_lib, if that is missing or too old.
def get_library(version: str, wheel: str, site: str) -> None:
    import importlib
    import re
    import subprocess
    import sys
    from pathlib import Path

    def numbers(text: str) -> list[int]:
        return [int(part) for part in re.findall(r"\d+", text)]

    try:
        found = importlib.import_module("brics_lib").__version__
    except (ImportError, AttributeError):
        found = "none"
    if numbers(found) >= numbers(version):
        return

    nearby = [str(path) for path in (Path(wheel), Path("..", wheel)) if path.is_file()]
    advice = (
        f"This notebook needs brics_lib {version}, and found {found}. Download the course pack "
        f"from the book's site, put its file {wheel} beside this notebook, and run this cell again. "
        "The library is not on PyPI, so do not install it by name."
    )
    if not nearby and not site:
        raise ImportError(advice)
    source = nearby[0] if nearby else site + wheel
    print(f"Installing {source} and what it needs. This can take a few minutes.", flush=True)
    command = [sys.executable, "-m", "pip", "install", "--quiet", source]
    pip = subprocess.run(command, capture_output=True, text=True, errors="replace")
    if pip.returncode:
        raise ImportError(f"pip could not install it:\n{pip.stderr[-1500:]}\n{'' if nearby else advice}")
    for name in [name for name in sys.modules if name.split(".")[0] == "brics_lib"]:
        del sys.modules[name]
    importlib.invalidate_caches()
    print("Installed. If the next import fails, restart the kernel and run the notebook again.")
