"""Runs the Python lines of the docs, with the package installed from a git URL and from a wheel."""

import os
import shutil

import pytest
from pages import BLOCK, ROOT, Reader, sections_of

SECTIONS = sections_of("docs/python.md")
LIBRARIES = "astropy matplotlib pandas xarray 'dask[array,distributed]'"
ENVIRONMENTS = {"git": "venv", "wheel": "elsewhere"}  # as the page names them


@pytest.fixture(scope="module")
def installer(tmp_path_factory):
    return Reader(SECTIONS, tmp_path_factory, {})


@pytest.fixture(scope="module", params=ENVIRONMENTS)
def reader(request, installer, tmp_path_factory):
    programs = installer.follow("Install") / ENVIRONMENTS[request.param] / "bin"
    reader = Reader(SECTIONS, tmp_path_factory, {"PATH": f"{programs}{os.pathsep}{os.environ['PATH']}"})
    reader.run(f'pip install --no-compile -c "$YUKAWA/.ci/requirements.txt" {LIBRARIES}', programs)
    return reader


@pytest.mark.parametrize("title", [title for title in SECTIONS if title != "Install"])
def test_section(reader, title):
    reader.follow(title)


def test_the_example_draws_a_picture(reader):
    assert (reader.follow("An example") / "shots.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("page", "printed"),
    [("README.md", "[12.308398"), ("interp/python/README.md", "['fluid' 'bcc']"), ("docs/internals/format.md", "'u_ex': ")],
)
def test_other_pages(reader, tmp_path, page, printed):
    shutil.copytree(ROOT / "assets", tmp_path / "assets")
    blocks = [text for language, text in BLOCK.findall((ROOT / page).read_text()) if language == "python"]
    assert printed in reader.run_python("".join(blocks), tmp_path)


def test_the_size_of_the_wheel(installer):
    (wheel,) = installer.follow("Install").glob("dist/*.whl")
    assert wheel.stat().st_size < 30e6


def look_up(installer, script, program):
    """Makes an environment with the script, and runs a program there with no other tool on the path."""
    folder = installer.follow("Install")
    (folder / "lookup.py").write_text(program)
    installer.run(f"python3 -m venv --clear other\n{script}", folder)
    return installer.run("PATH=/nowhere other/bin/python lookup.py", folder)


def test_the_wheel_needs_no_tools(installer):
    (_, program), (_, printed) = SECTIONS["Look-ups"]
    assert look_up(installer, "PATH=/nowhere other/bin/pip install dist/*.whl", program) == printed


def test_the_oldest_dependencies(installer):
    (_, lookups), (_, first), (_, compiled), (_, second) = *SECTIONS["Look-ups"], *SECTIONS["Numba"]
    pickled = "import pickle\nprint(pickle.loads(pickle.dumps(table.ufunc('u_ex')))(2, 100).round(4))\n"
    program = lookups.replace("load()", f"load('{ROOT}/assets/default.arrow')") + compiled + pickled
    script = 'other/bin/pip install dist/*.whl "numpy==1.23.*" "pyarrow==12.0.*" "numba==0.57.*"'
    assert look_up(installer, script, program) == first + second + "12.3084\n"
