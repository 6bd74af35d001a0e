"""What `make lint` cannot see of the layout."""

import subprocess
import sys

import pytest

from tests.support.data import ROOT


def loaded_by(code, *libraries):
    script = f"import sys\n{code}\nprint(sorted({set(libraries)} & set(sys.modules)))"
    return subprocess.check_output([sys.executable, "-c", script], text=True, cwd=ROOT).splitlines()[-1]


def test_import_and_help_load_no_heavy_library():
    assert loaded_by("import lotsizing.cli", "pyomo", "numba", "plotly", "pandas", "numpy") == "[]"


def test_auto_proves_the_example_without_loading_pyomo_or_pandas():
    code = (
        "import lotsizing\n"
        "assert lotsizing.solve(lotsizing.read('examples/filling_line.xlsx')).status == 'optimal'"
    )
    assert loaded_by(code, "pyomo", "pandas", "plotly", "scipy.stats", "xlsxwriter") == "[]"


@pytest.mark.parametrize("package", ["lotsizing", "models"])
def test_each_folder_of_tests_mirrors_one_of_the_source(package):
    folders = [path.parent for path in (ROOT / "tests" / package).rglob("__init__.py")]
    assert len(folders) > 2
    assert [folder for folder in folders if not (ROOT / folder.relative_to(ROOT / "tests")).is_dir()] == []


def test_a_users_own_models_file_gets_an_error_that_says_what_to_rename(tmp_path):
    (tmp_path / "models.py").write_text("")
    done = subprocess.run(
        [sys.executable, "-c", "import lotsizing"], cwd=tmp_path, capture_output=True, text=True
    )
    assert "models.py hides the package 'models'" in done.stderr
    assert "my_models.py" in done.stderr
