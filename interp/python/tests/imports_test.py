import ast
import graphlib
import subprocess
import sys
from pathlib import Path

import yukawa


def imported_modules(path):
    """The package's own modules that a file imports, inside functions too."""
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.ImportFrom) and node.level:
            yield from [node.module] if node.module else (alias.name for alias in node.names)


def test_the_modules_import_in_one_direction():
    imports = {path.stem: set(imported_modules(path)) for path in Path(yukawa.__file__).parent.glob("*.py")}
    assert "_arrow" in imports["_table"]  # so the search finds an import inside a function
    graphlib.TopologicalSorter(imports).prepare()  # raises CycleError, which names the circle


def test_numpy_is_the_only_library_imported():
    program = """
import sys
before = set(sys.modules)
import yukawa
table = yukawa.load()
plasma = yukawa.units.plasma(density=[1e9], temperature=300, charge=1000, screening_length=5e-4)
plasma.properties(table), table.state([2], [100]), table.ufunc("u_ex")(2, 100)
print(*sorted({name.split(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names))
"""
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert [name for name in printed.split() if not name.startswith("_")] == ["numpy", "yukawa"]
