"""Our packages have common names, and a user's own file of such a name would hide them."""

import sys
from importlib.util import find_spec
from pathlib import Path


def refuse_shadowed_packages() -> None:
    home = Path(__file__).resolve().parent.parent
    for name in ("models", "preprocessing"):
        loaded = sys.modules.get(name)
        spec = find_spec(name) if loaded is None else loaded.__spec__
        if spec is None or (spec.origin and Path(spec.origin).resolve() == home / name / "__init__.py"):
            continue
        found = Path(spec.origin or next(iter(spec.submodule_search_locations or [name])))
        found = found.parent if found.name == "__init__.py" else found
        raise ImportError(
            f"{found} hides the package {name!r} that lotsizing needs. "
            f"Rename it, say to my_{found.name}, or run from another folder."
        )
