import ast
import graphlib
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
