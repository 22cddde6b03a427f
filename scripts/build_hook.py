"""Stop ``pip install .`` on a system that is not listed, before pip tries to compile Numba and LLVM there."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class SupportedSystem(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        supported = runpy.run_path(str(Path(self.root, "scripts", "supported.py")))
        if problem := supported["refusal"](supported["this_system"](), "python3.13 -m pip install ."):
            raise SystemExit(problem)
