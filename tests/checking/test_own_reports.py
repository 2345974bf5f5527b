"""Every report verifies against its own input, and stops doing so when a figure is changed."""

import json
import re

import pytest

import exactcanon as ec

FORMATS = ["text", "csv", "markdown", "latex"]
FILES = {
    "pentagon.txt": "1 2\n2 3\n3 4\n4 5\n5 1\n",
    "apart.txt": "1 2\n2 3 1\n4 5\n",
    "path.txt": "".join(f"{n} {n + 1}\n" for n in range(33)),
    "several.csv": "id,v,initial_blocks\nfirst,7,0 1\nsecond one,14,0 1 3\n",
    "grid.txt": "A B C D\nB A D D\nC D A B\n",
}
TIERS = {
    "pbibd2": ["~ Block/Unit", "~ trt"],
    "youden": ["~ Row*Column", "~ trt"],
    "two-phase": ["~ Run/Position", "~ Block/Plot/Sample", "~ trt"],
}
SPLIT = "yield ~ variety*nitrogen"


def design(file, *options, own=()):
    return ["design", file, *options, *own], [file, *options]


def anatomy(name, tiers=None, own=()):
    formulae = tiers or TIERS[name]
    return ["anatomy", name, *formulae, *own], [name, *(f"--formula={x}" for x in formulae)]


def anova(name, formula, *options, own=()):
    return ["anova", name, formula, *options, *own], [name, "--formula", formula, *options]


REPORTS = [
    design("pentagon.txt"),
    design("apart.txt"),
    design("path.txt"),
    design("pentagon.txt", own=["--exact"]),
    design("several.csv"),
    design("grid.txt", "--grid", "--control", "A"),
    design("pentagon.txt", "--ratio", "Block=1/2"),
    anatomy("pbibd2"),
    anatomy("pbibd2", ["~ Block/Unit"]),
    anatomy("youden", own=["--grand-mean"]),
    anatomy("two-phase"),
    anatomy("youden", own=["--random=Row", "--random=Column", "--random=Row:Column"]),
    anova("empty-cells", "y ~ A*B", own=[f"--type={n}" for n in range(1, 5)]),
    anova("split-plot", SPLIT, "--strata", "~ Block/Plot"),
]


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize(("command", "layout"), REPORTS, ids=lambda x: " ".join(x[:2]))
def test_round_trip(cli, write, command, layout, format):
    name = layout[0]
    write(FILES.get(name) or ec.example(name).to_csv(index=False), name)
    report = cli(*command, "--format", format).out

    def verified(text):
        outcome = cli("verify", write(text, "report"), "--layout", *layout, "--format", "json")
        assert outcome.out, outcome.err
        return outcome.status, json.loads(outcome.out)

    status, document = verified(report)
    assert {row["verdict"] for row in document["rows"]} == {"agrees"}
    assert (status, document["ignored"]) == (0, [])
    assert not re.search("in no table|no row for", " ".join(document["notes"]))
    claims = [claim["printed"] for row in document["rows"] for claim in row["claims"]]
    last = [x for x in claims if re.fullmatch("[0-9./]+", x) and x in report][-1]
    place = list(re.finditer(rf"(?<=[\s,$]){re.escape(last)}(?=[\s,$])", report))[-1].start()
    changed = report[:place] + str((int(last[0]) + 2) % 10) + report[place + 1 :]
    assert verified(changed)[0] == 1
