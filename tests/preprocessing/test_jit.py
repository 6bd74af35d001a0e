"""A numba that lacks the parts behind our shortcuts gives the same results. A changed step is compiled again."""

import os
import subprocess
import sys

import numpy as np

from lotsizing.methods.capacitated.bounds.reach import graph_of, reach_from
from preprocessing._compiling.shortcuts import SHORTCUTS, _works
from tests.support.data import ROOT

ANOTHER_NUMBA = """
import types, numba

numba.njit(lambda: 0)()  # numba's own modules take their names first
usual = numba.njit

def stricter(*function, **options):
    for private in {"_nrt", "no_cpython_wrapper", "no_cfunc_wrapper"} & set(options):
        raise KeyError(private)
    return usual(*function, **options)

numba.njit, numba.types = stricter, types.SimpleNamespace()

from preprocessing._compiling.shortcuts import usable_shortcuts
from tests.preprocessing.test_jit import reached
print(usable_shortcuts(), reached())
"""


def reached():
    """The line starts in item 0, and a quarter of it changes to item 1."""
    graph = graph_of(
        np.array([[0, 0, 1]]), np.array([0.25]), np.zeros((2, 1)), np.eye(2), np.ones((2, 1)), 0.01
    )
    flow = np.zeros((2, 1))
    reach_from(graph, 0, np.arange(2), flow, np.zeros((2, 1, 1, 3), dtype=bool))
    return flow.ravel().tolist()


def output_of(code, folder, cwd=ROOT):
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(folder), "PYTHONDONTWRITEBYTECODE": "1"}
    return subprocess.check_output([sys.executable, "-c", code], cwd=cwd, env=environment, text=True).strip()


def test_the_installed_numba_has_every_shortcut():
    assert _works(SHORTCUTS)


def test_without_numbas_private_parts_a_kernel_gives_the_same_result(tmp_path):
    assert reached() == [1, 0.25]
    assert output_of(ANOTHER_NUMBA, tmp_path) == "() [1.0, 0.25]"


def test_a_kernel_is_compiled_again_when_a_step_in_another_file_changes(tmp_path):
    (tmp_path / "outer.py").write_text(
        "from preprocessing.jit import kernel\nfrom inner import part\n@kernel\ndef whole():\n    return part()\n"
    )
    for value in (1, 2):
        (tmp_path / "inner.py").write_text(
            f"from preprocessing.jit import step\n@step\ndef part():\n    return {value}\n"
        )
        assert output_of("import outer; print(outer.whole())", tmp_path / "cache", tmp_path) == str(value)
