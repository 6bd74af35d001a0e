"""A bound above a checked plan fails a test, also where it comes up in a command or a notebook that the test starts."""

import os

os.environ["PYTHONWARNINGS"] = ",".join(
    filter(None, [os.environ.get("PYTHONWARNINGS"), "error:A bound was wrong"])
)
