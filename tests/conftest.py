import os
from pathlib import Path

import pytest

# Small matrices gain nothing from BLAS threads, and the test workers already fill the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def cases():
    """The folder of outside cases, which is not part of the project."""
    folder = Path(os.environ.get("SEIRDOCS_CASES", ROOT.parent / "shared" / "cases"))
    if not folder.is_dir():
        pytest.skip("no outside cases: set SEIRDOCS_CASES to their folder")
    return folder
