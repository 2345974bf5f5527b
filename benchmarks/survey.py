"""Surveys beside GAP, of a whole class, and their memory: python -m benchmarks.survey"""

import bz2
import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

import exactcanon as ec
from benchmarks.common import REFERENCE, has_gap, line, run_gap, seconds
from exactcanon.catalogue import lines

CATALOGUE = REFERENCE / "block-designs/extrep/gap-v10-b10-k3.xml.bz2"
GAP = """
t := Runtime();; designs := {designs};; read := Runtime() - t;;
for d in designs do BlockDesignEfficiency(d); od;
Print(read, " ", Runtime() - t - read, "\\n");
"""
GAP_SAMPLE = 100  # GAP is given one design in so many of the large class


def timed(designs, folder, **options):
    """Time a survey from its input to a finished results file, the workers' start included."""
    out = Path(folder, "results.jsonl")
    out.unlink(missing_ok=True)
    lines._known.clear()
    return seconds(lambda: ec.save_survey(designs, out, **options), 1)


def gap_seconds(designs):
    """Return GAP's time to make the designs, and to compute."""
    return [int(x) / 1000 for x in run_gap(GAP.format(designs=designs)).split()[-2:]]


def catalogue(folder, peer):
    """Both read the same uncompressed file. It is done before a second process could help."""
    plain = Path(folder, "catalogue.xml")
    plain.write_bytes(bz2.decompress(CATALOGUE.read_bytes()))
    count = sum(1 for _ in ec.read_designs(plain))
    ours = statistics.median(timed(plain, folder, jobs=1) for _ in range(9))
    line(f"{count:,} designs with v = b = 10, k = 3", "designs a second", "ours / theirs")
    line("exactcanon, one core, from XML to the results", round(count / ours))
    if peer:
        read, computing = gap_seconds(f"BlockDesignsFromXMLFile({json.dumps(str(plain))}).list")
        line("GAP, from XML", count / (read + computing), (read + computing) / ours)


def whole_class(folder, peer):
    """Every binary design with v = b = 12 and r = k = 3, each once."""
    path = Path(folder, "class.g6")
    subprocess.run(["nauty-genbg", "-q", "-d3:3", "-D3:3", "12", "12", path], check=True)
    graphs = path.read_text().splitlines()
    rate = None
    line(f"{len(graphs):,} designs with v = b = 12, k = 3", "designs a second", "ours / GAP's")
    if peer:
        (sample := Path(folder, "sample.g6")).write_text("\n".join(graphs[::GAP_SAMPLE]))
        designs = ec.read_designs(sample, bipartite=12)
        listed = [sorted([x + 1 for x in block] for block in design.blocks) for design in designs]
        rate = len(listed) / gap_seconds(f"List({listed}, b -> BlockDesign(12, b))")[1]
        line(f"GAP, computing only, on every {GAP_SAMPLE}th", rate)
    for jobs in (1, 2):
        ours = len(graphs) / timed(path, folder, jobs=jobs, bipartite=12)
        line(
            f"exactcanon --jobs {jobs}, from graph6 to the results",
            round(ours),
            rate and ours / rate,
        )


def nine_points(folder):
    """Time the whole command behind a pipe, and watch its memory with that of its workers."""
    out = Path(folder, "nine.jsonl")
    command = [sys.executable, "-m", "exactcanon", "survey", "-", "--variances", "--jobs", "2"]
    report = Path(folder, "report.json")
    start, samples = time.perf_counter(), []
    with subprocess.Popen(["nauty-geng", "-cq", "9"], stdout=subprocess.PIPE) as graphs:
        survey = psutil.Popen(
            [*command, "--out", out, "--format", "json", "-o", report], stdin=graphs.stdout
        )
        while survey.poll() is None:
            samples.append((out.stat().st_size if out.exists() else 0, megabytes(survey)))
            time.sleep(0.5)
    elapsed, final = time.perf_counter() - start, out.stat().st_size
    tenths = [
        max((used for size, used in samples if low <= 10 * size / final < high), default=0)
        for low, high in [(1, 2), (5, 6), (9, 10), (10, 11)]
    ]
    line("graphs on 9 points", "seconds", "MB a tenth in", "halfway", "at the end", "summarizing")
    line(json.loads(report.read_text())["designs"], elapsed, *map(round, tenths))


def megabytes(process):
    try:
        return sum(p.memory_info().rss for p in [process, *process.children()]) / 2**20
    except psutil.NoSuchProcess:
        return 0


def main():
    peer = has_gap()
    with tempfile.TemporaryDirectory() as folder:
        if CATALOGUE.exists():
            catalogue(folder, peer)
        else:
            print(f"There is no {CATALOGUE}; set EXACTCANON_REFERENCE.")
        if shutil.which("nauty-geng") and shutil.which("nauty-genbg"):
            whole_class(folder, peer)
            nine_points(folder)
        else:
            print("nauty is not installed, so whole classes are not surveyed.")


if __name__ == "__main__":
    main()
