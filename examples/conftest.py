import pytest
from pages import Reader, sections_of


@pytest.fixture(scope="session")
def guide(tmp_path_factory):
    """A reader who has installed as the guide says. The other pages use the same installation."""
    reader = Reader(sections_of("docs/guide.md"), tmp_path_factory, {"PREFIX": str(tmp_path_factory.mktemp("prefix"))})
    reader.follow("Install")
    return reader
