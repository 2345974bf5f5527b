"""Surveys beside GAP, with two workers, and their memory: python -m benchmarks.survey"""

import bz2
import itertools
import json
import statistics
import tempfile
from pathlib import Path

import exactcanon as ec
from benchmarks.common import REFERENCE, has_gap, isolated, line, run_gap, seconds

CATALOGUE = REFERENCE / "block-designs/extrep/gap-v10-b10-k3.xml.bz2"
GAP = """
t := Runtime();; designs := BlockDesignsFromXMLFile({path}).list;; read := Runtime() - t;;
for d in designs do BlockDesignEfficiency(d); od;
Print(read, " ", Runtime() - t - read, "\\n");
"""


def timed(designs, jobs, repeats=1):
    """Time a survey from its input to a finished results file."""
    with tempfile.TemporaryDirectory() as folder:
        outs = (Path(folder, f"{n}.jsonl") for n in itertools.count())
        return seconds(lambda: ec.save_survey(designs, next(outs), jobs=jobs), repeats)


def stream(count, jobs):
    """Time a survey of so many different designs, made one at a time."""
    pool = list(itertools.combinations(range(10), 3))
    ring = [[i, (i + 1) % 10, (i + 3) % 10] for i in range(7)]
    designs = ([*ring, *extra] for extra in itertools.combinations(pool, 3))
    return timed(itertools.islice(designs, count), jobs)


def beside_gap():
    """Both read the same uncompressed file, in turns, since a machine's speed drifts."""
    peer = has_gap()
    with tempfile.NamedTemporaryFile(suffix=".xml") as plain:
        plain.write(bz2.decompress(CATALOGUE.read_bytes()))
        plain.flush()
        count = sum(1 for _ in ec.read_designs(plain.name))
        ours, theirs = [], []
        for _ in range(5):
            ours.append(timed(plain.name, 1, 3))
            if peer:
                output = run_gap(GAP.format(path=json.dumps(plain.name)))
                theirs.append([int(x) / 1000 for x in output.split()[-2:]])
    time = statistics.median(ours)
    line("program", "designs a second, one core", "ours / theirs")
    line("exactcanon, from the file to the results", round(count / time))
    for what, first in (("from the file", 0), ("computing only", 1)) if peer else ():
        other = statistics.median(sum(parts[first:]) for parts in theirs)
        line(f"GAP, {what}", count / other, other / time)


def main():
    if CATALOGUE.exists():
        beside_gap()
    else:
        print(f"There is no {CATALOGUE}; set EXACTCANON_REFERENCE.")
    line("designs", "jobs", "seconds", "MB in the main process")
    for count, jobs in [(10_000, 1), (100_000, 1), (10_000, 2), (100_000, 2)]:
        time, memory = isolated("benchmarks.survey", f"stream({count}, {jobs})")
        line(count, jobs, time, round(memory))


if __name__ == "__main__":
    main()
