"""The script that starts the build's kernels.

With a kernel's arguments it becomes that kernel. With none it is a template: it imports the large packages
once, which takes three seconds, and forks a kernel for each request that ``kernels`` writes to it. It never
imports the book's library, so every kernel loads that afresh.
"""

import atexit
import gc
import json
import os
import runpy
import signal
import socket
import sys
from importlib import import_module

SHARED = (
    *("ipykernel.kernelapp", "ipykernel.debugger", "joblib", "pandas", "scipy.optimize", "scipy.stats"),
    *("matplotlib.pyplot", "matplotlib.backends.backend_agg"),
)


def fork_kernels() -> list[str]:
    """Answer each request with the id of a new process. Only that process returns, with its arguments."""
    for name in SHARED:
        import_module(name)
    import_module("numba").njit(lambda: 0)()  # Numba sets itself up at its first use
    gc.freeze()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # a kernel that ends is gone at once
    template = os.getpid()
    with socket.socket(fileno=os.dup(0)) as channel, channel.makefile("rb") as requests:
        for request in requests:
            if kernel := os.fork():
                channel.sendall(b"%d\n" % kernel)
                continue
            folder, arguments = json.loads(request)
            os.setsid()
            os.chdir(folder)
            os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            import_module("numpy.random").seed()  # or every kernel would draw the same unseeded numbers
            return [*arguments, f"--IPKernelApp.parent_handle={template}"]
    os._exit(0)


def main() -> None:
    # A kernel spends a third of its start on a debugger and on looking for garbage among the modules that it
    # imports, and looks again when it ends.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    sys.modules["debugpy"] = None  # type: ignore[assignment]
    sys.argv[1:] = sys.argv[1:] or fork_kernels()
    # IPython adds the notebook's folder to the path, so that a notebook can import a module beside it.
    runpy.run_module("ipykernel_launcher", run_name="__main__")


if __name__ == "__main__":
    if not sys.flags.safe_path:
        del sys.path[0]  # this script's folder
    main()
