"""Builds the package from a checkout, which needs Go and a C compiler, or from a
source distribution, which brings its tables and needs only the compiler."""

import re
import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy
from setuptools import Extension, setup
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
PACKAGE = Path("src", "yukawa")
FROM_SDIST = (HERE / "PKG-INFO").exists()
HEADER = HERE / PACKAGE / "yukawa.h" if FROM_SDIST else ROOT / "interp" / "c" / "yukawa.h"


def run_yukawa(*arguments: str) -> str:
    """Runs the checkout's command, and returns what it prints."""
    return subprocess.check_output(["go", "run", "./cmd/yukawa", *arguments], cwd=ROOT, text=True)


def add_tables_and_licence(package: Path) -> None:
    """Adds a table for each model, without the fast layouts: they compress badly, and the package can make them."""
    package.mkdir(parents=True, exist_ok=True)
    if FROM_SDIST:
        if not package.samefile(HERE / PACKAGE):
            for source in *(HERE / PACKAGE).glob("*.ykw"), HERE / PACKAGE / "LICENSE":
                shutil.copyfile(source, package / source.name)
        return
    if not shutil.which("go"):
        raise SystemExit("Building yukawa from a checkout needs Go, to export its tables. A built wheel does not.")
    for line in run_yukawa("models").split():
        model, table = line.split(":")
        run_yukawa("export", "--model", model, "--fast", "none", "-o", str(package.resolve() / f"{table}.ykw"))
    shutil.copyfile(ROOT / "LICENSE", package / "LICENSE")


class BuildPy(build_py):
    def run(self) -> None:
        super().run()
        add_tables_and_licence(HERE / PACKAGE if self.editable_mode else Path(self.build_lib, "yukawa"))


class SDist(sdist):
    def make_release_tree(self, base_dir: str, files: list[str]) -> None:
        super().make_release_tree(base_dir, files)
        add_tables_and_licence(Path(base_dir, PACKAGE))
        shutil.copyfile(HEADER, Path(base_dir, PACKAGE, "yukawa.h"))


if sysconfig.get_config_var("Py_GIL_DISABLED"):
    raise SystemExit("yukawa does not support free-threaded CPython, which lacks the stable ABI. Use the usual build.")

setup(
    version=re.findall(r'#define YUKAWA_VERSION "(.*)"', HEADER.read_text())[0],
    cmdclass={"build_py": BuildPy, "sdist": SDist},
    ext_modules=[
        Extension(
            "yukawa._core",
            [(PACKAGE / source).as_posix() for source in ("_core.c", "_conversions.c")],
            depends=[(PACKAGE / "_core.h").as_posix()],
            include_dirs=[str(HEADER.parent), numpy.get_include()],
            extra_compile_args=[] if sys.platform == "win32" else ["-O2"],  # even if CFLAGS leaves it out
            py_limited_api=True,
        )
    ],
    options={"bdist_wheel": {"py_limited_api": "cp310"}, "build": {"force": "1"}},
)
