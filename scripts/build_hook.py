"""Give the wheel and the source archive the project's own files, and none that a reader put beside them.

It also stops ``pip install .`` on a system that has no Numba, before pip tries to compile it and LLVM.
"""

import runpy
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class OwnFiles(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self.staging = TemporaryDirectory()
        if self.target_name == "wheel":
            self.check_system()
        if version == "editable":
            return
        locations = runpy.run_path(str(Path(self.root, "brics_lib", "locations.py")))
        files = locations["wheel_files"]() if self.target_name == "wheel" else locations["own_files"]("")
        for name, content in files.items():
            staged, source = Path(self.staging.name, name), Path(self.root, name)
            staged.parent.mkdir(parents=True, exist_ok=True)
            staged.write_bytes(content)
            if source.is_file():
                staged.chmod(source.stat().st_mode)
            build_data["force_include"].pop(str(source), None)  # the few that Hatch adds by itself
            build_data["force_include"][str(staged)] = name

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.staging.cleanup()

    def check_system(self) -> None:
        supported = runpy.run_path(str(Path(self.root, "scripts", "supported.py")))
        system = supported["this_system"]()
        problem = supported["refusal"](system, "python3.13 -m pip install .")
        if problem and not supported["only_newer"](system):
            raise SystemExit(problem)
