import bz2
import gzip
import json
import shutil
import subprocess

import pytest

import exactcanon as ec
from tests.reading.test_tables import workbook
from tests.support import FANO, random_design, seeds

BLOCKS = [[1, 2, 4], [2, 3, 5], [1, 3, 4], [2, 4, 5]]
COLUMNS = "1 2 1 2\n2 3 3 4\n4 5 4 5\n"


def each(pattern, separator=" ", between="\n"):
    return between.join(
        pattern.format(separator.join(map(str, b)), n=n) for n, b in enumerate(BLOCKS, 1)
    )


def xml(blocks=BLOCKS, v=6, prolog="", protocol="2.0"):
    body = "".join("<block>" + "".join(f"<z>{x}</z>" for x in b) + "</block>" for b in blocks)
    design = (
        f'<block_design id="d" v="{v}" b="{len(blocks)}"><blocks>{body}</blocks></block_design>'
    )
    inner = f"<info/><designs>{design}</designs>" if protocol == "2.0" else f"{design}<info/>"
    return (
        f'{prolog}<list_of_designs xmlns="http://designtheory.org/xml-namespace" '
        f'dtrs_protocol="{protocol}">{inner}</list_of_designs>'
    )


FORMS = {
    "lines": each("{}"),
    "commas": each("{}", ","),
    "semicolon cells": each("{}", ";"),
    "tabs": each("{}", "\t"),
    "one line": each("{}", between="; "),
    "parentheses": each("({})", ", ", ", ") + ".",
    "braces": "{" + each("{{{}}}", ",", ",") + "}",
    "LaTeX": each("$\\{{{}\\}}$", ",", ", "),
    "GAP": "blocks := [ " + each("[ {} ]", ",\n ", ", ") + " ];",
    "labelled": each("Block {n}: {}"),
    "labelled, no colon": each("Block {n}  {}"),
    "numbered": each("{n}. {}"),
    "numbered brackets": each("B{n} = ({})", ","),
    "replicates": "Rep I\n1 2 4\n2 3 5\n\nRep II\n1 3 4\n2 4 5\n",
    "comments": "# a design\n" + each("{} # note"),
    "headed columns": "B1 B2 B3 B4\n" + COLUMNS,
    "Roman columns": "I II III IV\n" + COLUMNS,
    "CSV columns": "Block 1,Block 2,Block 3,Block 4\n" + COLUMNS.replace(" ", ","),
    "headed rows": "block,plot1,plot2,plot3\n" + each("{n},{}", ","),
    "commas between blocks": each("{}", between=", "),
    "slashes between blocks": each("{}", between=" / "),
    "replicates on a line": "Rep I: 1 2 4, 2 3 5\nRep II: 1 3 4, 2 4 5",
    "padded with NA": each("{},NA,-", ","),
    "LaTeX rows": each("{} \\\\", " & "),
    "short labels": each("B{n} {}"),
    "Roman labels": "I 1 2 4\nII 2 3 5\nIII 1 3 4\nIV 2 4 5",
    "numbers and bars": each("{n} | {}"),
    "two on a line": "Block 1: 1 2 4   Block 2: 2 3 5\nBlock 3: 1 3 4   Block 4: 2 4 5",
    "wrapped": "Block 1: 1 2\n  4\nBlock 2: 2 3 5\nBlock 3: 1\n 3 4\nBlock 4: 2 4 5",
    "a list in a cell": "Block,Treatments\n" + each("{n},{}"),
    "a list in a tabbed cell": "Block\tTreatments\n" + each("{n}\t{}", ", "),
    "write.table": '"V1" "V2" "V3"\n' + each('"{n}" {}'),
    "write.csv": '"","V1","V2","V3"\n' + each('"{n}",{}', ","),
    "pandas": ",0,1,2\n" + each("{n},{}", ","),
    "R's matrix": "     [,1] [,2] [,3]\n" + each("[{n},]    {}"),
    "R's list": each("[[{n}]]\n[1] {}\n"),
    "both edges": workbook(
        {
            "S": [
                [None, "Plot 1", "Plot 2", "Plot 3"],
                *([f"Block {n}", *b] for n, b in enumerate(BLOCKS, 1)),
            ]
        }
    ),
    "both edges, in columns": ",Block 1,Block 2,Block 3,Block 4\n"
    + "Plot 1,1,2,1,2\nPlot 2,2,3,3,4\nPlot 3,4,5,4,5\n",
    "JSON": json.dumps({"blocks": BLOCKS}),
    "JSON lists": json.dumps(BLOCKS, indent=1),
    "layout": "Block,Variety\n" + "".join(f"{n},{x}\n" for n, b in enumerate(BLOCKS) for x in b),
    "table of designs": "id,blocks\nx," + each("{}", between="; "),
    "workbook": workbook({"S": BLOCKS}),
    "UTF-16": each("{}", between="\r\n").encode("utf-16"),
    "ext-rep 1.1": xml(protocol="1.1"),
    "ext-rep gzip": gzip.compress(xml().encode()),
    "ext-rep bzip2": bz2.compress(xml(prolog='\n<?xml version="1.0"?>').encode()),
    "ext-rep UTF-16": xml().encode("utf-16"),
}


@pytest.mark.parametrize("name", FORMS)
def test_form(name, write):
    (design,) = ec.read_designs(write(FORMS[name]))
    assert [list(map(int, block)) for block in design.blocks] == BLOCKS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Plan 11.3 of the book\n" + each("{}"), "line 1 was taken as a title"),
        ("A 2-(5,3,1) design\n" + each("({})"), "line 1 was taken as a title"),
        ("124, 235, 134, 245", "each character"),
        ("124\n235\n134\n245\n", "each character"),
    ],
)
def test_a_guess_is_said_aloud(write, text, message):
    with pytest.warns(ec.ExactcanonWarning, match=message):
        assert next(ec.read_designs(write(text))) == ec.BlockDesign(BLOCKS)


def test_unheaded_columns(write):
    with pytest.warns(ec.ExactcanonWarning, match="--blocks-in columns"):
        next(ec.read_designs(write(COLUMNS)))
    assert next(ec.read_designs(write(COLUMNS), blocks_in="columns")) == ec.BlockDesign(BLOCKS)


def test_rs_header_does_not_override_the_option(write):
    text = '"","V1","V2","V3","V4"\n"1",1,2,1,2\n"2",2,3,3,4\n"3",4,5,4,5\n'
    assert next(ec.read_designs(write(text), blocks_in="columns")) == ec.BlockDesign(BLOCKS)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (each("{}") + "\nSource: Cochran and Cox", "line 5 .* was taken as a note"),
        ("Dear colleague please find\nour latest trial below", "hardly a label recurs"),
        ("1 1 0\n1 0 1\n0 1 1", "incidence matrix"),
    ],
)
def test_what_may_not_be_blocks(write, text, message):
    with pytest.warns(ec.ExactcanonWarning, match=message):
        next(ec.read_designs(write(text)))


def test_words_are_treatments_too(write):
    (design,) = ec.read_designs(write("wheat oats\nrye barley\noats rye\nbarley maize\n"))
    assert (design.v, design.b) == (5, 4)


def test_blocks_numbered_within_replicates(write):
    path = write("rep,block,gen\n1,1,a\n1,1,b\n1,2,c\n1,2,d\n2,1,a\n2,1,c\n2,2,b\n2,2,d\n")
    with pytest.warns(ec.ExactcanonWarning, match="numbered within 'rep'.*--block block"):
        assert next(ec.read_designs(path)).b == 4
    assert next(ec.read_designs(path, block=["rep", "block"])).b == 4


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no blocks"),
        ("(1,2), (2,3", "line 1: '\\(' is never closed"),
        ("(1,2]\n", "closes no bracket"),
        ("(1,2)\n(2,3) 4 5\n", "line 2: '4 5' is outside any block"),
        ("1 2\n1 3\n2 3\nQ = 0.75", "'0.75' is not a treatment"),
        ("run,sample\n1,1\n1,2\n2,1\n", "--block and --treatment"),
        ('{"blocks": [[1, 2]', "cut short"),
        ('{"blocks": []}', "no blocks"),
        ('{"v": 3, "blocks": [[1, 2], [3, 4]]}', "holds '4'"),
        (xml(v=5), "block 2 has the point 5, outside 0..4"),
        (xml()[:-30], "cut short"),
        (xml(blocks=[]), "no blocks"),
        (xml(protocol="3.0"), "protocol"),
        (xml(prolog='<!DOCTYPE a [<!ENTITY e "1">]>'), "entities"),
        ("<html></html>", "not ext-rep"),
        (bz2.compress(xml().encode())[:-20], "cut short"),
    ],
    ids=range(16),
)
def test_refusals(write, content, message):
    with pytest.raises(ec.InputError, match=f"input.txt: .*{message}"):
        list(ec.read_designs(write(content)))


def test_xml_is_streamed(write):
    head, design, tail = (
        xml().replace("<block_d", "|<block_d").replace("</designs", "|</designs").split("|")
    )
    designs = ec.read_designs(write(head + design * 2000 + "<broken"))
    assert sum(1 for _ in zip(range(1999), designs)) == 1999
    with pytest.raises(ec.InputError, match="malformed"):
        list(designs)
    assert len(list(ec.read_designs(write(head + design * 2000 + tail)))) == 2000


@seeds(8)
def test_what_we_write_reads_back_and_verifies(rng, tmp_path):
    designs = [ec.BlockDesign(map(set, random_design(rng).blocks)) for _ in range(3)]
    path = tmp_path / rng.choice(["d.xml", "d.xml.gz", "d.xml.bz2"])
    ec.write_extrep(designs, path, digits=rng.choice([6, 40]))
    assert [d.efficiency_factors for d in ec.read_designs(path)] == [
        d.efficiency_factors for d in designs
    ]
    result = ec.verify(path)
    assert result.agrees and all(c.status != "unchecked" for row in result.rows for c in row.claims)


def test_a_design_that_ext_rep_cannot_hold_leaves_no_file(tmp_path):
    with pytest.raises(ec.InputError, match="binary only"):
        ec.write_extrep(ec.BlockDesign([[1, 1, 2]]), tmp_path / "d.xml")
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(not shutil.which("gap"), reason="GAP is not installed")
def test_gap_reads_our_file(tmp_path):
    ec.write_extrep([ec.BlockDesign(FANO), ec.cyclic_design(5, [[0, 1]])], tmp_path / "d.xml")
    script = """if LoadPackage("design") = fail then Print("absent"); QuitGap(); fi;
        Print(List(BlockDesignsFromXMLFile("d.xml").list, d -> BlockDesignEfficiency(d).A));"""
    done = subprocess.run(["gap", "-q"], input=script, cwd=tmp_path, capture_output=True, text=True)
    if "absent" in done.stdout:
        pytest.skip("GAP's DESIGN is not installed")
    assert done.stdout.strip() == "[ 7/9, 1/2 ]"


def test_labels_that_only_look_like_headings_or_run_together_blocks(cli, write):
    assert next(ec.read_designs(write("T1 T2\nT3 T4\nT3 T5\n"))).b == 3
    (design,) = ec.read_designs(write("v,initial_blocks\n21,10 12 15\n"))
    assert design == ec.cyclic_design(21, [[10, 12, 15]])
    assert "v = 21, b = 21, r = 3" in cli("design", write("10 12 15"), "--cyclic", 21).out
