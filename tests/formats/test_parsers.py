"""The corners of each format's specification. No file here has a telling name."""

import pytest

from ftfvs.formats import read_graphs
from tests.formats.files import edges, pairs, read, refusal, said, save

MM = "%%MatrixMarket matrix"
HUGE = 10**12
GRAPHML = """<?xml version="1.0"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="directed">
<edge source="1" target="2"/><edge source="2" target="1"/>
<node id="1"><data key="d"><node id="ornament"/></data></node>
<node id="2"><graph edgedefault="undirected"><node id="3"/><edge source="2" target="3"/></graph></node>
<node id="4"><port name="north"/></node>
</graph></graphml>"""
GML = """Creator "someone [sic]"
# a comment ]
graph [ edge [ source 01 target 2 graphics [ Line [ point [ x 1.5 y -2 ] ] ] ]
  node [ id 1 comment "two
lines # ]" ] node[id 2] node [ id 3 ] node [ id 4 ] edge [ target 3 source 2 value 1e3 ] ]"""


@pytest.mark.parametrize(
    ("format", "content"),
    [
        ("dimacs", "c hello\np edge 4 2\nn 1 70\ne 1 2\nc between\n\ne 3 2 5\n"),
        ("dimacs", "A title\np\tcol\t4\t2\ne\t1\t2\ne\t2\t3"),
        ("gr", "c hello\np tw 4 2\n1 2\n2 3\n"),
        ("metis", "% hello\n4 2\n2\n% between\n1 3\n2\n\n"),
        ("metis", "4 2\n2\n1 3\n2\n"),
        ("metis", "4 2 001\n2 4\n1 4 3 1\n2 1\n\n\n\n"),
        ("metis", "4 2 10\n4 2\n4 1 3\n\n4 2\n4\n"),
        ("metis", "4 2 111 2\n1 4 4 2 4\n1 4 4 1 4 3 4\n1 4 4 2 4\n1 4 4\n"),
        ("mtx", f"{MM} coordinate real general\n% hello\n\n4 4 2\n1 2 4\n3 2 -1.0D+00\n"),
        ("mtx", f"{MM.upper()} COORDINATE COMPLEX HERMITIAN\n4 4 2\n2 1 0 1\n3 2 4 4\n"),
        ("mtx", f"{MM} array integer general\n4 4\n" + "\n".join("0100101001000009")),
        ("mtx", f"{MM} array real symmetric\n4 4\n" + "\n".join("0100010000")),
        ("mtx", f"{MM} array real skew-symmetric\n4 4\n" + "\n".join("100100")),
        ("gml", GML),
        ("graphml", GRAPHML),
        ("graphml", "\n" + GRAPHML.replace("<node", "<g:node").replace("</node", "</g:node")),
        ("pajek", "% hello\n*Network roads\n*vertices 4\n*Edgeslist\n2 1 3\n"),
        ("pajek", "*Vertices 4\n*Arcslist\n1 2\n2 1\n*Edges\n\n2 3 4.0 c Blue\n"),
        ("pajek", '*Vertices 4\n*Arcs :1 "likes"\n1 2\n*Arcs :2 "knows"\n2: 3 2\n'),
        ("pajek", "*Vertices 4\n*Matrix\n0 1 0 0\n1 0 2.5 0\n0 0 0 0\n0 0 0 1\n"),
        ("pajek", "*Vertices 4\n*Edges\n1 2\n2 3\n*Partition kinds\n*Vertices 4\n1\n1\n2\n2\n"),
    ],
)
def test_a_path_beside_an_isolated_vertex(tmp_path, format, content):
    found = read(tmp_path, content, "graph")
    assert (found.format, sorted(found.graph.labels)) == (format, ["1", "2", "3", "4"])
    assert edges(found.graph) == pairs("1-2 2-3")


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("*Vertices 3 1\n*Matrix\n1 1\n", "1-2 1-3"),
        ('*Vertices 2\n2 "New York" 0.1 0.2\n1 Zo&#235;\n*Edges\n1 2\n', "Zoë-New_York"),
        ('*Vertices 2\n1 "x"\n2 "x"\n*Edges\n1 2\n', "1-2"),
        (
            'graph [ node [ id 1 label "&Auml;&copy" ] node [ id 2 label 007 ] edge [ source 1 target 2 ] ]',
            "Ä&copy-007",
        ),
        ('graph [ node [ id 1 label "x" ] node [ id 2 label "x" ] edge [ source 1 target 2 ] ]', "1-2"),
        # The examples of McKay's description of the formats.
        ("DQc\n", "0-2 0-4 1-3 3-4"),
        (">>sparse6<<:Fa@x^\n", "0-1 0-2 1-2 5-6"),
        ("&DI?AO?\n", "0-2 0-4 3-1 3-4"),
    ],
)
def test_labels_and_encodings(tmp_path, content, expected):
    assert edges(read(tmp_path, content, "graph").graph) == pairs(expected)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (">>graph6<<Bw\n\nA_\n", ["0-1 0-2 1-2", "0-1"]),
        ("Bw\n;f\n", ["0-1 0-2 1-2", "0-2 1-2"]),
        ("*Network a\n*Vertices 2\n*Edges\n1 2\n*Network b\n*Vertices 1\n*Edges\n", ["1-2", ""]),
        ("graph [ node [ id 1 ] edge [ source 1 target 1 ] ]\ngraph [ ]", ["1-1", ""]),
        (
            '<graphml><graph/><graph><node id="a"/><edge source="a" target="a"/></graph></graphml>',
            ["", "a-a"],
        ),
    ],
)
def test_files_of_many_graphs(tmp_path, content, expected):
    assert [edges(found.graph) for found in read_graphs(save(tmp_path, content))] == list(
        map(pairs, expected)
    )


@pytest.mark.parametrize(
    ("name", "content", "line", "cause"),
    [
        ("g", "p edge 3 3\ne 1 2\ne 2 3\n", 1, "truncated"),
        ("g", "p edge 3 2\ne 1 2\ne 2", 3, "two vertices"),
        ("g", "p td 3 1\n0 1\n", 2, "unknown vertex 0"),
        ("g", "p cnf 3 1\n1 2 0\n", 1, "expected 'p edge"),
        ("g.col", "e 1 2\n", 1, "before the header"),
        ("g.graph", "4 3\n2\n1 3\n", 3, "truncated"),
        ("g.graph", "6 6\n2 6\n1 3\n2 4\n", 4, "truncated"),
        ("g.graph", "4 4\n2 3\n1 3\n1 2 4\n", 4, "truncated"),
        ("g.graph", "3 2\n2 3\n1\n2\n", 2, "3 does not list 1"),
        ("g.graph", "3 2\n2\n1 4\n2\n", 3, "unknown vertex 4"),
        ("g.graph", "1 2\n3\n4 5\n", 2, "two labels"),
        ("g.metis", "2 1 1\n2 5\n1\n", 3, "weight"),
        ("g.metis", "2 1\n2\n1\n1\n", 4, "more lines"),
        ("g", f"{MM} coordinate real general\n3 3 2\n1 2 1\n", 2, "truncated"),
        ("g", f"{MM} coordinate real general\n3 3 2\n1 2 1\n2 3", 4, "truncated"),
        ("g", f"{MM} array real general\n2 2\n0\n1\n", 4, "truncated"),
        ("g", f"{MM} coordinate pattern general\n2 3 0\n", 2, "square"),
        ("g.mtx", "3 3 2\n1 2\n", 1, "truncated"),
        ("g", "graph [\nnode [ id 1 ]\n", 2, "truncated"),
        ("g", "graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]", 3, "unknown vertex '2'"),
        ("g", "graph [\nnode [ id 1 ]\nnode [ id 1 ] ]", 3, "second node"),
        ("g", "graph [ node [ id 1 ] ]\nedge [ source 1 target 1 ]", 2, "outside"),
        ("g", GRAPHML[:-30], 6, "truncated"),
        ("g", '<graphml><graph>\n<edge source="a" target="b"/></graph></graphml>', 2, "unknown vertex 'a'"),
        ("g", "<graphml><graph>\n<hyperedge/></graph></graphml>", 2, "hyperedge"),
        ("g", '<!DOCTYPE x [\n<!ENTITY a "aa">]><graphml/>', 2, "entity"),
        ("g", '*Vertices 3\n1 "a"\n', 2, "truncated"),
        ("g", "*Vertices 3\n*Edges\n1 2\n3", 4, "truncated"),
        ("g", "*Vertices 3\n*Edges\n1 2 9\n2 3 9\n3 1", 5, "truncated"),
        ("g", "*Vertices 3\n*Edges\n1 4\n", 3, "unknown vertex 4"),
        ("g", "*Vertices 2\n*Matrix\n0 1\n", 2, "truncated"),
        ("g", "*Vertices 2\n*Links\n1 2\n", 2, "unknown section"),
        ("g", "DQc\nDQ\n", 2, "truncated"),
        ("g", ":Fa@x^\n:~?@M__EC", 2, "truncated"),
        ("g", f"p edge {HUGE} 1\ne 1 2\n", 1, "limit"),
        ("g.graph", f"{HUGE} 1\n2\n1\n", 1, "limit"),
        ("g", f"{MM} coordinate pattern general\n{HUGE} {HUGE} 0\n", 2, "limit"),
        ("g", f"*Vertices {HUGE}\n", 1, "limit"),
        ("g", f"% sym unweighted\n% 1 {HUGE} {HUGE}\n1 2\n", 2, "limit"),
        ("g", f"# Nodes: {HUGE} Edges: 1\n1 2\n", 1, "limit"),
        ("g", ":~~~~~~~~\n", 1, "limit"),
    ],
)
def test_faults_are_named_with_their_line(tmp_path, name, content, line, cause):
    error = refusal(tmp_path, content, name)
    assert error.line == line and cause in error.cause


@pytest.mark.parametrize("content", ["p td 3 1\n1 2\n2 3\n", "3 1\n2\n1 3\n2\n"])
def test_a_header_that_counts_too_few_edges_is_reported(tmp_path, content):
    found = read(tmp_path, content, "g.graph")
    assert len(found.graph.edges) == 2 and "declares 1 edges, but the file lists 2" in said(found)


def test_dot_graph_is_told_apart_by_content(tmp_path):
    assert read(tmp_path, "1 2\n2 3\n3 1\n", "g.GRAPH").format == "edgelist"
    both = "3 3\n2 3\n1 3\n1 2\n"
    assert read(tmp_path, both, "g.graph").format == "metis"
    assert "valid both" in said(read(tmp_path, both, "g.graph"))
    assert len(read(tmp_path, both, "g.graph", format="edgelist").graph.edges) == 4


def test_content_wins_over_a_wrong_name(tmp_path):
    assert read(tmp_path, GML, "g.csv").format == "gml"
    assert read(tmp_path, "1 2\n2 3\n", "g.net").format == "edgelist"
