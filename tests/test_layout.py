import ast
import subprocess
import sys

import pytest

from tests.support.data import ROOT

LAYERS = ["preprocessing", "models", "lotsizing", "experiments"]


def imports(path):
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module


def imported_by(folder):
    return {name for path in (ROOT / folder).rglob("*.py") for name in imports(path)}


@pytest.mark.parametrize("layer", range(3))
def test_imports_run_one_way(layer):
    assert not {name.partition(".")[0] for name in imported_by(LAYERS[layer])} & set(LAYERS[layer + 1 :])


def test_only_the_adapter_talks_to_solvers():
    solvers = {"highspy", "gurobipy", "cplex", "pyscipopt"}
    files = [path for layer in LAYERS for path in (ROOT / layer).rglob("*.py")]
    assert {path.parent.name for path in files if solvers & set(imports(path))} == {"solvers"}


def test_the_checker_shares_no_code_with_methods():
    ours = {name for name in imported_by("lotsizing/checking") if name.partition(".")[0] in LAYERS}
    types = {"batch", "capacitated", "discrete", "line", "lots", "numbers", "plan", "problem"}
    assert all(
        name.startswith(("lotsizing.checking", "preprocessing.tolerance"))
        or name.removeprefix("models.") in types
        for name in ours
    )


def test_import_and_help_load_no_heavy_library():
    code = (
        "import sys, lotsizing.cli; print({'pyomo', 'numba', 'plotly', 'pandas', 'numpy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_a_users_own_models_file_gets_an_error_that_says_what_to_rename(tmp_path):
    (tmp_path / "models.py").write_text("")
    done = subprocess.run(
        [sys.executable, "-c", "import lotsizing"], cwd=tmp_path, capture_output=True, text=True
    )
    assert "models.py hides the package 'models'" in done.stderr
    assert "my_models.py" in done.stderr
