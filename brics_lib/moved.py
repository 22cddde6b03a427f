"""The module paths of release 0.1, kept for the programs and the pickled fits that name them."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_FOLDERS = {
    "prices": "datasets periods returns",
    "statespace": "models conventions simulation kalman forms kernel likelihood search climbing estimation "
    "results",
    "efficiency": "descriptive robust rolling scan",
    "display": "labels plots style tables",
    "inference": "constancy diagnostics forecasting particle",
}
MOVED = {
    f"brics_lib.{module}": f"brics_lib.{folder}.{module}"
    for folder, modules in _FOLDERS.items()
    for module in modules.split()
}


class OldPaths:
    """Answers an import of an old path with the module itself, so that both paths give the same objects."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, stand_in: ModuleType) -> None:
        sys.modules[stand_in.__name__] = import_module(MOVED[stand_in.__name__])
