"""The built package, away from the checkout."""

import os
import shutil
import subprocess
import sys
import zipfile

from tests.support.data import ROOT

PACKAGES = ("lotsizing", "models", "preprocessing", "experiments")


def test_the_wheel_holds_all_that_is_needed_and_runs_by_itself(tmp_path):
    source = tmp_path / "source"
    for name in PACKAGES:
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, source)
    build = "from setuptools import build_meta; build_meta.build_wheel('..')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    (wheel,) = tmp_path.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        held = set(archive.namelist())
        archive.extractall(tmp_path / "site")
    wanted = {str(path.relative_to(source)) for name in PACKAGES for path in (source / name).rglob("*.*")}
    assert {"lotsizing/py.typed", "lotsizing/reporting/report.html"} <= wanted <= held
    code = (
        "import lotsizing; print(lotsizing.__file__); "
        "lotsizing.solve(lotsizing.generators.kovacs(2, 2), 'fp').write('report.html')"
    )
    settings = {"cwd": tmp_path, "env": {**os.environ, "PYTHONPATH": str(tmp_path / "site")}, "text": True}
    assert subprocess.check_output([sys.executable, "-c", code], **settings).startswith(
        str(tmp_path / "site")
    )
    assert "<dd>optimal</dd>" in (tmp_path / "report.html").read_text("utf-8")
