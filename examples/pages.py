"""Follows a page of the docs as a reader would, outside the checkout.

A block that begins with a file's name is written to that file. A block of sh is run, and so is a block of Python.
Either must print the text block that follows it, if there is one.
"""

import os
import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def sections_of(page):
    """Returns the blocks under each heading that has any."""
    return {
        section.partition("\n")[0]: blocks
        for section in (ROOT / page).read_text().split("\n## ")
        if (blocks := BLOCK.findall(section))
    }


class Reader:
    """Works in a new folder for each section, but in one shell: exported variables last from block to block."""

    def __init__(self, sections, temporary, environment):
        self.sections, self.temporary, self.folders = sections, temporary, {}
        self.environment = os.environ | {"YUKAWA": str(ROOT), "MAKEFLAGS": ""} | environment
        self.exports = ""

    def run(self, script, folder):
        command = ["bash", "-e", "-c", self.exports + script]
        result = subprocess.run(command, cwd=folder, env=self.environment, capture_output=True, text=True, timeout=600)
        assert result.returncode == 0, script + result.stdout + result.stderr
        self.exports += "".join(re.findall(r"^export .*\n", script, re.MULTILINE))
        return result.stdout

    def run_python(self, program, folder):
        (folder / "program.py").write_text(program)
        return self.run("python program.py", folder)

    def follow(self, title, folder=None):
        """Returns the section's folder, which is a new one unless given."""
        if title in self.folders:
            return self.folders[title]
        folder = folder or self.temporary.mktemp("section")
        for language, text in self.sections[title]:
            if language in ("sh", "python"):
                printed = (self.run if language == "sh" else self.run_python)(text, folder)
            elif language == "text":
                assert text.rstrip("\n") in re.sub(r" +$", "", printed, flags=re.MULTILINE)
            elif language:
                (folder / text.split()[1]).write_text(text)
        return self.folders.setdefault(title, folder)
