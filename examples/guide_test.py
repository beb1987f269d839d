"""Runs the lines of docs/guide.md, in one folder."""

import re

import pytest
from pages import ROOT, sections_of


@pytest.mark.parametrize("title", sections_of("docs/guide.md"))
def test_section(guide, title):
    guide.follow(title, guide.follow("Install"))


def test_one_version_everywhere(guide):
    (version,) = re.findall(r'YUKAWA_VERSION "(.*)"', (ROOT / "interp/c/yukawa.h").read_text())
    script = """yukawa --version
        PKG_CONFIG_PATH="$PREFIX/lib/pkgconfig" pkg-config --modversion yukawa
        python -c 'import importlib.metadata as m, yukawa; print(yukawa.__version__, m.version("yukawa"))'"""
    printed = guide.run(script, guide.follow("In Python", guide.follow("Install")))
    assert printed.startswith(f"yukawa version {version}, ") and printed.split()[-3:] == [version] * 3


@pytest.mark.parametrize(("asked", "is_found"), [("0.1", True), ("0.2", True), ("99", False)])
def test_cmake_finds_this_release_for_any_earlier_one(guide, tmp_path, asked, is_found):
    lines = f"cmake_minimum_required(VERSION 3.16)\nproject(p NONE)\nfind_package(yukawa {asked} QUIET)\n"
    (tmp_path / "CMakeLists.txt").write_text(lines + 'message(STATUS "found: ${yukawa_FOUND}")\n')
    assert f"found: {int(is_found)}" in guide.run('CMAKE_PREFIX_PATH="$PREFIX" cmake -B build', tmp_path)
