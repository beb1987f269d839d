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
