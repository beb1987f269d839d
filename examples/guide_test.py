"""Runs the lines of docs/guide.md, in one folder."""

import re

import pytest
from pages import ROOT, sections_of

(VERSION,) = re.findall(r'YUKAWA_VERSION "(.*)"', (ROOT / "interp/c/yukawa.h").read_text())


@pytest.mark.parametrize("title", sections_of("docs/guide.md"))
def test_section(guide, title):
    guide.follow(title, guide.follow("Install"))


def test_one_version_everywhere(guide):
    script = """yukawa --version
        PKG_CONFIG_PATH="$PREFIX/lib/pkgconfig" pkg-config --modversion yukawa
        python -c 'import importlib.metadata as m, yukawa; print(yukawa.__version__, m.version("yukawa"))'"""
    printed = guide.run(script, guide.follow("In Python", guide.follow("Install")))
    assert printed.startswith(f"yukawa version {VERSION}, ") and printed.split()[-3:] == [VERSION] * 3


@pytest.mark.parametrize(
    ("asked", "is_found"),
    [
        ("", True),
        ("0.1", True),
        ("{this}", True),
        ("99", False),
        ("{this} EXACT", True),
        ("0.1 EXACT", False),
        ("{this}.1 EXACT", False),
        ("0.0.1...<0.1", False),
        ("0.0.1...0.1", False),
        ("0.1...<{this}", False),
        ("0.1...{this}", True),
        ("0.1...<{this}.1", True),
        ("{this}...{this}", True),
        ("{this}...<99", True),
        ("{this}.1...99", False),
    ],
)
def test_cmake_finds_this_release_for_any_earlier_one_or_within_a_range(guide, tmp_path, asked, is_found):
    request = f"find_package(yukawa {asked.format(this=VERSION)} QUIET)"
    lines = f"cmake_minimum_required(VERSION 3.16)\nproject(p NONE)\n{request}\n"
    (tmp_path / "CMakeLists.txt").write_text(lines + 'message(STATUS "found: ${yukawa_FOUND}")\n')
    assert f"found: {int(is_found)}" in guide.run('CMAKE_PREFIX_PATH="$PREFIX" cmake -B build', tmp_path)
