"""Builds the package from a checkout, which needs Go and a C compiler, or from a
source distribution, which brings its tables and needs only the compiler."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy
from setuptools import Extension, setup
from setuptools.command.build_py import build_py
from setuptools.command.sdist import sdist

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
PACKAGE = Path("src", "yukawa")
TABLES = {"variational": "default.ykw", "mhnc": "mhnc.ykw"}
FROM_SDIST = (HERE / "PKG-INFO").exists()
HEADER = HERE / PACKAGE / "yukawa.h" if FROM_SDIST else ROOT / "interp" / "c" / "yukawa.h"


def add_tables_and_licence(package: Path) -> None:
    """The tables have no fast layouts, which would not compress. The package makes them as it needs them."""
    package.mkdir(parents=True, exist_ok=True)
    if FROM_SDIST:
        for name in *TABLES.values(), "LICENSE":
            if not package.samefile(HERE / PACKAGE):
                shutil.copyfile(HERE / PACKAGE / name, package / name)
        return
    if not shutil.which("go"):
        raise SystemExit("Building yukawa from a checkout needs Go, to export its tables. A built wheel does not.")
    for model, name in TABLES.items():
        options = ["--model", model, "--fast", "none", "-o", str(package.resolve() / name)]
        subprocess.run(["go", "run", "./cmd/yukawa", "export", *options], cwd=ROOT, check=True)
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


setup(
    version=re.findall(r'#define YUKAWA_VERSION "(.*)"', HEADER.read_text())[0],
    cmdclass={"build_py": BuildPy, "sdist": SDist},
    ext_modules=[
        Extension(
            "yukawa._core",
            [(PACKAGE / "_core.c").as_posix()],
            include_dirs=[str(HEADER.parent), numpy.get_include()],
            extra_compile_args=[] if sys.platform == "win32" else ["-O2"],  # even if CFLAGS leaves it out
            py_limited_api=True,
        )
    ],
    options={"bdist_wheel": {"py_limited_api": "cp310"}, "build": {"force": "1"}},
)
