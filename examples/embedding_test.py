"""Runs the lines of docs/embedding.md."""

import re
from pathlib import Path

import pytest
from pages import BLOCK, ROOT, Reader, sections_of

SECTIONS = sections_of("docs/embedding.md")

# Open MPI uses only the local host, and runs two ranks even as root or on one core.
LOCAL_MPI = {
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_ess_singleton_isolated": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
}


@pytest.fixture(scope="module")
def reader(guide, tmp_path_factory):
    (language, script), *rest = SECTIONS["Install"]
    install, _, script = script.partition("\n")
    assert install in guide.sections["Install"][0][1].splitlines()  # so that line has been run
    sections = SECTIONS | {"Install": [(language, script), *rest]}
    reader = Reader(sections, tmp_path_factory, LOCAL_MPI | {"PREFIX": guide.environment["PREFIX"]})
    reader.follow("Install")
    return reader


@pytest.mark.parametrize("title", SECTIONS)
def test_section(reader, title):
    reader.follow(title)


def test_the_size_of_the_table(reader):
    assert Path(reader.environment["PREFIX"], "share", "yukawa", "default.ykw").stat().st_size < 50e6


def test_a_flat_table_links_no_arrow(reader):
    modules = re.findall(r"^\tdep\t(\S+)", reader.run("go version -m lookup", reader.follow("Go")), re.MULTILINE)
    assert "github.com/yukawa-eos/yukawa" in modules
    assert set(modules) <= {"github.com/yukawa-eos/yukawa", "golang.org/x/sys"}


def test_the_mpi_example_notices_a_second_copy(reader):
    script = """make -C "$YUKAWA" install PREFIX="$PWD/unshared" CFLAGS=-DYUKAWA_NO_MMAP >/dev/null
        CMAKE_PREFIX_PATH="$PWD/unshared" cmake -S "$YUKAWA/examples/mpi" -B copying
        cmake --build copying
        ! mpirun -n 2 copying/integrate "$TABLE" 2>&1"""
    printed = reader.run(script, reader.follow("MPI"))
    assert re.search(r"all ranks together: +5\d\.\d MB", printed) and "the table is not shared" in printed


def test_the_lammps_example_notices_a_wrong_model(reader):
    printed = reader.run('! build/driver "$TABLE" 2 50', reader.follow("LAMMPS"))
    assert re.search(r"^u_ex .* \+[2-6]\.\d+% ", printed, re.MULTILINE)


def test_the_readme_program(reader, tmp_path):
    blocks = BLOCK.findall((ROOT / "README.md").read_text())
    (tmp_path / "main.go").write_text(dict(blocks)["go"])
    (replace,) = (text.replace("/path/to/clone", '"$YUKAWA"') for _, text in blocks if text.startswith("go mod edit"))
    assert reader.run(f"go mod init readme\n{replace}go mod tidy\ngo run .", tmp_path).startswith("12.131")
