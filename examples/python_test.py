"""Runs the Python lines of the docs, in the environment where make has installed the wheel."""

import os
import shutil
import sys
from pathlib import Path

import pytest
from pages import BLOCK, ROOT, Reader, sections_of

SECTIONS = sections_of("docs/python.md")


@pytest.fixture(scope="module")
def reader(tmp_path_factory):
    return Reader(
        SECTIONS, tmp_path_factory, {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    )


def test_pip_finds_the_package_at_the_git_url(reader, tmp_path):
    """From there on, pip builds it as in the guide."""
    (_, script), *_ = SECTIONS["Install"]
    dry_run = script.replace("pip install", "pip install --dry-run --no-deps --ignore-installed")
    assert "yukawa-" in reader.run(dry_run, tmp_path).partition("Would install")[2]


@pytest.mark.parametrize("title", [title for title in SECTIONS if title != "Install"])
def test_section(reader, title):
    reader.follow(title)


def test_the_example_draws_a_picture(reader):
    assert (reader.follow("An example") / "shots.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("page", "printed"),
    [
        ("README.md", "[12.131"),
        ("interp/python/README.md", "['fluid' 'bcc']"),
        ("docs/internals/format.md", "'u_ex': "),
    ],
)
def test_other_pages(reader, tmp_path, page, printed):
    shutil.copytree(ROOT / "assets", tmp_path / "assets")
    blocks = [text for language, text in BLOCK.findall((ROOT / page).read_text()) if language == "python"]
    assert printed in reader.run_python("".join(blocks), tmp_path)
