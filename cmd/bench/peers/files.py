"""Times yukawa eval on large files, against pandas on the same Parquet file and Polars on the same CSV file.

Usage: files.py YUKAWA ROUNDS ROWS

This process stays small and imports no data frames, since a child's peak memory includes its parent's.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

# The scattered workload of the look-ups, as pandas writes it by default. Polars writes CSV much sooner.
MAKE = """
import sys, numpy, pandas, polars
random, rows = numpy.random.default_rng(1), int(sys.argv[1])
frame = pandas.DataFrame({"kappa": random.uniform(0.3, 9.9, rows), "gamma": 2 ** random.uniform(-9.9, 24, rows)})
frame.to_parquet(f"{rows}.parquet")
polars.from_pandas(frame).write_csv(f"{rows}.csv")
"""

# Its time leaves out starting Python and importing pandas and pyarrow.
PANDAS = """
import sys, time, pandas
pandas.read_parquet(sys.argv[1]).head().to_parquet("out.parquet")
start = time.perf_counter()
pandas.read_parquet(sys.argv[2]).to_parquet("out.parquet")
print(time.perf_counter() - start)
"""

# Polars writes the same numbers as yukawa, and takes u_ex from a file that it maps. Unlike yukawa, it writes
# no phase or regime, and does not wait for the disk. The time that it prints leaves out Python's start and imports.
KEEP_RESULTS = 'import polars; polars.read_csv("results.csv", columns=["u_ex"]).write_ipc("results.arrow")'
POLARS = """
import sys, time, polars
results = polars.read_ipc("results.arrow")
start = time.perf_counter()
polars.read_csv(sys.argv[1]).hstack(results).write_csv("out.csv")
if sys.argv[2] == "print":
    print(time.perf_counter() - start)
"""


def measure(command: list[str], folder: Path) -> tuple[float, float]:
    """Returns the seconds, which the command may print itself, and its peak megabytes."""
    for old in folder.glob("out.*"):
        old.unlink()
    os.sync()
    start = perf_counter()
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        _, status, usage = os.wait4(child.pid, 0)
        seconds = perf_counter() - start
        printed, complaint = child.communicate()
    if status != 0:
        sys.exit(complaint.decode())
    return float(printed or seconds), usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def main(yukawa: str, rounds: int, large: int) -> None:
    small = large // 10
    evaluate = [yukawa, "eval", "--model", "reference", "--quantities", "u_ex"]
    commands = {
        ("pandas", large): [sys.executable, "-c", PANDAS, f"{small}.parquet", f"{large}.parquet"],
        ("polars", large): [sys.executable, "-c", POLARS, f"{large}.csv", "print"],
        ("polars process", large): [sys.executable, "-c", POLARS, f"{large}.csv", "quiet"],
    }
    for rows in small, large:
        for kind in "parquet", "csv":
            commands[kind, rows] = [*evaluate, f"{rows}.{kind}", "-o", f"out.{kind}"]
    with tempfile.TemporaryDirectory() as folder:
        for rows in small, large:
            measure([sys.executable, "-c", MAKE, str(rows)], Path(folder))
        measure([*evaluate, f"{large}.csv", "-o", "results.csv"], Path(folder))
        measure([sys.executable, "-c", KEEP_RESULTS], Path(folder))
        runs = [{key: measure(command, Path(folder)) for key, command in commands.items()} for _ in range(rounds)]
    seconds = {key: median(run[key][0] for run in runs) for key in commands}
    peak = {key: max(run[key][1] for run in runs) for key in commands}

    def row(title: str, key: tuple[str, int], ratio: str = "") -> None:
        print(f"{title:<44}{key[1]:>9}{seconds[key]:>7.2f}{peak[key]:>6.0f}  {ratio}".rstrip())

    print(f"\n{'file to file, adding u_ex of reference':<44}{'rows':>9}{'s':>7}{'MB':>6}  ratio")
    for kind, title in ("parquet", "yukawa eval, Parquet"), ("csv", "yukawa eval, CSV"):
        row(title, (kind, small))
        row(title, (kind, large), f"{seconds[kind, large] / seconds[kind, small]:.1f}× the time of a tenth of the rows")
    for peer, kind, title in (
        ("pandas", "parquet", "pandas, only reading and writing Parquet"),
        ("polars", "csv", "Polars, only reading and writing CSV"),
        ("polars process", "csv", "the same, as a whole process"),
    ):
        row(title, (peer, large), f"yukawa takes {seconds[kind, large] / seconds[peer, large]:.2f}× as long")


if __name__ == "__main__":
    main(str(Path(sys.argv[1]).resolve()), int(sys.argv[2]), int(sys.argv[3]))
