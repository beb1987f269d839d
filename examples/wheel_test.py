"""Runs the wheel, which NEW_PYTHON has built, on OLD_PYTHON and the oldest dependencies. make test-wheel sets both."""

import os
import re
import subprocess

import pytest
from pages import ROOT, Reader, sections_of

SECTIONS = sections_of("docs/python.md")


def version_of(variable):
    printed = subprocess.check_output([os.environ[variable], "--version"], text=True)
    return tuple(map(int, re.findall(r"\d+", printed)[:2]))


@pytest.fixture(scope="module")
def wheel():
    (path,) = (ROOT / ".build" / "dist").glob("*.whl")
    return path


@pytest.fixture(scope="module")
def run(wheel, tmp_path_factory):
    """Runs the old Python with some arguments, in an environment that has no tools."""
    reader, folder = Reader(SECTIONS, tmp_path_factory, {}), tmp_path_factory.mktemp("wheel")
    oldest = '"numpy==1.23.*" "pyarrow==12.0.*" "numba==0.57.*"'
    script = f""""$OLD_PYTHON" -m venv oldest
        PATH=/nowhere oldest/bin/pip install --quiet --no-compile "{wheel}[arrow,numba]" {oldest}"""
    reader.run(script, folder)
    return lambda arguments: reader.run(f"PATH=/nowhere oldest/bin/python {arguments}", folder)


def test_the_two_pythons(wheel):
    assert version_of("NEW_PYTHON") >= (3, 12), "set NEW_PYTHON to a Python whose singletons are immortal"
    assert "-cp{}{}-abi3-".format(*version_of("OLD_PYTHON")) in wheel.name, "set OLD_PYTHON to the wheel's oldest"


def test_the_size_of_the_wheel(wheel):
    assert wheel.stat().st_size < 30e6


def test_the_wheel_needs_no_tools_and_runs_on_the_oldest_dependencies(run, tmp_path):
    (_, lookups), (_, first), (_, compiled), (_, second) = *SECTIONS["Look-ups"], *SECTIONS["Numba"]
    from_arrow = lookups.replace('load(model="reference")', f"load('{ROOT}/assets/reference.arrow')")
    pickled = "import pickle\nprint(pickle.loads(pickle.dumps(table.ufunc('u_ex')))(2, 100).round(4))\n"
    (tmp_path / "lookup.py").write_text(lookups + from_arrow + compiled + pickled)
    assert run(f'"{tmp_path}/lookup.py"') == first + first + second + "12.1315\n"


def test_the_wheel_counts_references_to_singletons(run):
    assert run('"$YUKAWA/interp/python/tests/references.py" "$YUKAWA"/table/testdata/v[12].ykw') == "5000 loads\n"
