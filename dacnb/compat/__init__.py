"""The names that only programs of earlier versions use, above all copies of released notebooks.

`names` lists them. The finder below serves each on first use, so that no other part of dacnb has to
know of them.
"""

import importlib
import importlib.machinery
import pkgutil
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, SourceFileLoader
from types import ModuleType
from typing import Any

from dacnb.compat.names import ATTRIBUTES, MODULES


def install() -> None:
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())


class _Finder:
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in MODULES and name not in ATTRIBUTES:
            return None
        spec = importlib.machinery.PathFinder.find_spec(name, path)
        if spec and spec.origin:
            spec.loader = _PresentModule(name, spec.origin)
            return spec
        return ModuleSpec(name, _FormerModule())  # type: ignore[arg-type]


class _PresentModule(SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _add_old_names(module)


class _FormerModule:
    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        _add_old_names(module)


def _add_old_names(module: ModuleType) -> None:
    if any(name.startswith(f"{module.__name__}.") for name in MODULES):
        vars(module).setdefault("__path__", [])  # it was a package
    sources = MODULES.get(module.__name__, [])

    def old_name(name: str) -> Any:
        if f"{module.__name__}.{name}" in MODULES:
            return importlib.import_module(f"{module.__name__}.{name}")
        for source in sources if not name.startswith("_") else ():
            other = importlib.import_module(source)
            if name in vars(other):
                return vars(other)[name]
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

    vars(module)["__getattr__"] = old_name
    for owner, attribute, getter in ATTRIBUTES.get(module.__name__, ()):
        setattr(getattr(module, owner), attribute, _lazy_property(getter))


def _lazy_property(getter: str) -> property:
    return property(lambda instance: pkgutil.resolve_name(getter)(instance))
