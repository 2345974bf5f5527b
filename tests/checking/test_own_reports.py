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
    anova("empty-cells", "y ~ A*B", own=["--means=A:B", "--means=B"]),
    anova("empty-cells", "y ~ A*B", own=["--type=I", "--type=II", "--random=B", "--random=A:B"]),
    anova("split-plot", f"{SPLIT} + Error(Block/Plot)", own=["--type=3", "--random=Block:Plot"]),
    anova("split-plot", f"{SPLIT} + Error(Block/Plot)", own=["--means=variety:nitrogen"]),
    (["explain", "pentagon.txt"], ["pentagon.txt"]),
    (["explain", "several.csv"], ["several.csv"]),
    design("pentagon.txt", "--ratio", "Block=g"),
    anatomy("pbibd2", own=["--labels=terms", "--random=Block", "--random=Block:Unit"]),
    anatomy("pbibd2", own=["--orthogonalize=eigenmethods"]),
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
    assert status == 0 and set(document["ignored"]) <= {"Conjugates", "Reasons"}
    assert not re.search("in no table|no row for", " ".join(document["notes"]))
    if format != "text":
        return
    claims = [claim["printed"] for row in document["rows"] for claim in row["claims"]]
    last = [x for x in claims if re.fullmatch("[0-9./]+", x) and x in report][-1]
    place = list(re.finditer(rf"(?<=[\s,$]){re.escape(last)}(?=[\s,$])", report))[-1].start()
    changed = report[:place] + str((int(last[0]) + 2) % 10) + report[place + 1 :]
    assert verified(changed)[0] == 1


@pytest.mark.parametrize("case", [0, 5, 10, 15, 16, 17, 18, 20, 21, 22])
def test_json(cli, write, case):
    command, layout = REPORTS[case]
    write(FILES.get(layout[0]) or ec.example(layout[0]).to_csv(index=False), layout[0])
    report = cli(*command, "--format", "json").out
    result = cli("verify", write(report, "report"), "--layout", *layout)
    assert result.status == 0 and "not checked" not in result.out.lower()
    changed = re.sub(r'("(?:df|multiplicity|plots)": )(?=[0-9])', r"\g<1>1", report, count=1)
    assert cli("verify", write(changed, "report"), "--layout", *layout).status == 1
