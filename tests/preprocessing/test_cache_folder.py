"""Compiled code is kept in the first folder that can be written, and the user is told the truth about it."""

import os
import subprocess
import sys

import pytest

# Whoever runs the tests may be allowed to write anywhere, so the refusals are made here. As on Windows,
# os.access does not know of them.
CODE = """
import os, sys
allowed, usual = sys.argv[1], os.open

def refusing(path, flags, *rest, **named):
    if flags & (os.O_WRONLY | os.O_RDWR) and allowed not in str(path):
        raise PermissionError(13, "Permission denied")
    return usual(path, flags, *rest, **named)

os.open = refusing
import lotsizing
print(len(lotsizing.papers.efficient_sequences(lotsizing.generators.kovacs(3, 2))))
"""


@pytest.mark.parametrize(
    ("allowed", "first", "second"),
    [
        ("chosen", "first run only", ""),
        ("own", "first run only", ""),
        ("nowhere", "every run will", "every run will"),
    ],
)
def test_the_first_writable_folder_is_used(tmp_path, allowed, first, second):
    folders = {"NUMBA_CACHE_DIR": "chosen", "XDG_CACHE_HOME": "own", "LOCALAPPDATA": "own"}
    environment = {**os.environ, **{name: str(tmp_path / folder) for name, folder in folders.items()}}
    command = [sys.executable, "-c", CODE, str(tmp_path / allowed)]
    runs = [
        subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)
        for _ in range(2)
    ]
    assert [run.stdout.strip() for run in runs] == ["24", "24"]
    assert first in runs[0].stderr
    assert second in runs[1].stderr if second else runs[1].stderr == ""
    assert {path.relative_to(tmp_path).parts[0] for path in tmp_path.rglob("*.nbi")} == {allowed} - {
        "nowhere"
    }
