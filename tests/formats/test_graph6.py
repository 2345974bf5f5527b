import io
import itertools
import json
import pickle
import shutil
import subprocess
from collections import Counter

import pytest

import exactcanon as ec
from exactcanon.formats import graph6
from tests.support import seeds

PETERSEN = "IheA@GUAo"


def characters(bits):
    return "".join(chr(63 + int(bits[i : i + 6], 2)) for i in range(0, len(bits), 6))


def size(n):
    return chr(63 + n) if n < 63 else "~" + characters(f"{n:018b}")


def dense(n, edges):
    bits = "".join(str(int((i, j) in edges)) for j in range(n) for i in range(j))
    return size(n) + characters(bits + "0" * (-len(bits) % 6))


def sparse(n, edges):
    width, bits, current = (n - 1).bit_length(), "", 0
    for lower, upper in sorted(edges, key=lambda edge: edge[::-1]):
        if upper > current + 1:
            bits += f"1{upper:0{width}b}"
        bits += f"{int(upper == current + 1)}{lower:0{width}b}"
        current = upper
    padding = "1" * (-len(bits) % 6)
    if n == 2**width and current == n - 2 and len(padding) > width:  # ones would be a loop
        padding = "0" + padding[1:]
    return ":" + size(n) + characters(bits + padding)


def read(text, **options):
    return list(ec.read_designs(io.StringIO(text), **options))


@seeds(40)
def test_random_graphs_come_back(rng):
    n = rng.choice([2, 4, 8, 16, 62, 63, 70, rng.randint(3, 12)])
    edges = [tuple(sorted(rng.choices(range(n), k=2))) for _ in range(rng.randint(0, 9))] + [(0, 1)]
    simple = {(i, j) for i, j in edges if i < j}
    end = rng.choice(["\n", "\r\n"])
    first, second = read(dense(n, simple) + end + sparse(n, edges) + end)
    assert (first.v, sorted(first.blocks)) == (n, sorted(simple))
    assert (second.v, Counter(second.blocks)) == (n, Counter(edges))


@pytest.mark.skipif(not shutil.which("nauty-genrang"), reason="nauty is not installed")
@pytest.mark.parametrize("form", ["-g", "-s"])
@pytest.mark.parametrize(("n", "edges"), [(4, 2), (8, 5), (16, 7), (70, 9)])
def test_against_nauty(form, n, edges):
    text = subprocess.check_output(f"nauty-genrang -q -S1 {form} -e{edges} {n} 50".split())
    listed = subprocess.check_output(["nauty-listg", "-q", "-e", "-l0"], input=text).splitlines()
    for design, line in zip(read(text.decode()), listed[1::2], strict=True):
        ends = list(map(int, line.split()))
        assert sorted(design.blocks) == sorted(zip(ends[::2], ends[1::2]))


def test_an_incidence_graph():
    line = dense(6, {(0, 3), (1, 3), (2, 3), (0, 4), (1, 4), (1, 5)})
    assert read(line, bipartite=3)[0].blocks == ((0, 1, 2), (0, 1), (1,))
    for v, reason in [(4, "both are treatments"), (2, "both are blocks"), (6, "leave no blocks")]:
        with pytest.raises(ec.InputError, match=f"line 1: .*{reason}"):
            read(line, bipartite=v)
    with pytest.raises(ec.InputError, match="vertex 3 is a block with no treatment"):
        read(dense(4, {(0, 2), (1, 2)}), bipartite=2)


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        (PETERSEN[:-1], "cut short"),
        (PETERSEN + "?", "too long"),
        (PETERSEN[:-1] + "p", "last character"),
        ("Ihe@ GUAo", "column 5"),
        ("~?", "within the number of vertices"),
        (":", "within the number of vertices"),
        (sparse(40, [(0, 1), (5, 30)])[:-1], "cut short"),
        ("&DI?AO?", "digraph6"),
        (";Dc", "incremental"),
        ("D??", "no edges"),
        ("~~~~~~~~", "68,719,476,735 vertices is past the limit"),
        (":~~?~????", "past the limit"),
    ],
)
def test_a_bad_line_spoils_one_design(line, reason):
    text = f"{PETERSEN}\n\n{line}\n{PETERSEN}\n"
    first, bad, last = ec.survey(io.StringIO(text))
    assert (str(first.a), str(last.a), bad.id) == ("5/11", "5/11", "3")
    assert bad.error.startswith("line 3: ") and reason in bad.error


def test_sparse6_with_no_line_end_may_have_been_cut():
    with pytest.warns(ec.ExactcanonWarning, match="no line end"):
        read(sparse(4, [(0, 1), (2, 3)]))


def test_lines_may_cross_chunks_and_the_stream_need_not_end():
    chunks = itertools.cycle([PETERSEN[:4].encode(), PETERSEN[4:].encode(), b"\n"])
    records = list(itertools.islice(graph6.records(chunks), 3))
    assert [(record.id, record.design().b) for record in records] == [(n, 15) for n in "123"]


def test_what_is_taken_for_graphs():
    for text in [">>graph6<<CF\nCU\n", "CF\nC]\n", "DUW\n", f"Ihe\nIh\n{PETERSEN}\n", ":Fa@x^\n"]:
        assert graph6.holds_graphs("-", text.encode())
    for text in ["", "ABC\nCD\n", "1 2\n2 3\n", "C_\n1 2\n2 3\n", "abc\nbcd\n", "{a}\n{b}\n"]:
        assert not graph6.holds_graphs("-", text.encode())
    assert graph6.holds_graphs("x.g6.gz", b"CF\nCU\n")
    for text in ["CA\nCB\nCD\n", "CE\nCQ\n", "CF\nCU\nCF\n"]:
        with pytest.raises(ec.InputError, match="graph6 or a block of letters"):
            read(text)


def test_capitals_that_are_different_connected_graphs(cli, write):
    found = json.loads(cli("design", write("CF\nCU\n"), "--format", "json").out)
    assert [(design["v"], design["b"]) for design in found["designs"]] == [(4, 3), (4, 3)]
    assert "--blocks-in rows" in found["notes"][0]


def test_design_reads_a_graph(cli, write):
    out = cli("design", write(f">>graph6<<{PETERSEN}\n"), "--format", "json").out
    assert json.loads(out)["designs"][0]["a"] == "5/11"


def test_a_graph_is_the_design_with_its_blocks():
    (design,) = read(">>graph6<<CF\n")
    listed = ec.BlockDesign([(0, 3), (1, 3), (2, 3)], range(4))
    assert pickle.loads(pickle.dumps(design)) == listed and hash(design) == hash(listed)
    assert design.blocks == listed.blocks and design.dual == listed.dual
