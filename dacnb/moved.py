"""The import paths of version 1.0.0, which users' copies of its notebooks rely on."""

import importlib
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

MOVED = {
    "blocks": ["model.blocks"],
    "box": ["lattices.box"],
    "calibration": ["methods.calibration", "inference.escapes"],
    "comparison": ["paper.comparison"],
    "curves": ["paper.curves"],
    "demos": ["notebook.demos"],
    "experiment": ["paper.open_question.experiment"],
    "matching": ["model.matching"],
    "pilot": ["paper.open_question.pilot"],
    "plots.chord": ["paper.open_question.chord"],
    "plots.curves": ["plots.intervals", "paper.comparison"],
    "plots.margins": ["plots.escapes", "paper.comparison"],
    "plots.sites": ["plots.lattices", "plots.configurations"],
    "profiles": ["params.profiles"],
    "published": ["paper.published"],
    "reports": ["paper.reports"],
    "requests": ["methods.fixed"],
    "resources": ["samples.resources", "samples.kinds"],
    "results": ["inference.wording", "inference.results"],
    "runner": ["samples.runner"],
    "shape": ["inference.shape"],
    "store": ["samples.store"],
    "tables": ["inference.tables"],
}
"""Each old module, and the modules that have its names now."""


class Finder:
    """Comes last in sys.meta_path, and makes an old module on request."""

    def find_spec(self, name: str, *where: Any) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        return ModuleSpec(name, self) if package == "dacnb" and old in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        for new in MOVED[module.__name__.partition(".")[2]]:
            names = vars(importlib.import_module(f"dacnb.{new}"))
            vars(module).update({key: names[key] for key in names if not key.startswith("_")})
