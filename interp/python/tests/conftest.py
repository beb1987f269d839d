import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[3]


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def tables():
    """The folder that make test-python fills."""
    return ROOT / ".build" / "tables"


@pytest.fixture(params=["v1.ykw", "v1.arrow", "v2.ykw", "v2.arrow"])
def path(request, root, tmp_path):
    """A copy of a small table, in each format and version."""
    return shutil.copy(root / "table" / "testdata" / request.param, tmp_path)
