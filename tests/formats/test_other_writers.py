"""Files as R, pandas, networkx and other tools write them."""

import networkx as nx
import pytest

from ftfvs.formats import read_graphs, write_graph
from tests.formats.files import edges, pairs, read, refusal, said


@pytest.mark.parametrize(
    "content",
    [
        '"from" "to"\n"1" 7 8\n"2" 8 9\n"3" 9 7\n',  # R's write.table
        '"V1"\t"V2"\t"w"\n"1"\t7\t8\t1\n"5"\t8\t9\t1\n"6"\t9\t7\t2\n',
        '"w" "to" "from"\n"1" 1 7 8\n"2" 1 8 9\n"3" 2 9 7\n',
        '"","V1","V2"\n"1",7,8\n"2",8,9\n"3",9,7\n',  # R's write.csv
        ",0,1\n0,7,8\n1,8,9\n2,9,7\n",  # pandas
        "Unnamed: 0,a,b\n0,7,8\n1,8,9\n2,9,7\n",
        "# time source target\n100 7 8\n101 8 9\n102 9 7\n",
        "# format: source target\n7 8 5\n8 9 5\n9 7 5\n",
        "| source | target |\n|---|---|\n| 7 | 8 |\n| 8 | 9 |\n| 9 | 7 |\n",
    ],
)
def test_only_the_ends_are_read(tmp_path, content):
    assert edges(read(tmp_path, content).graph) == pairs("7-8 8-9 9-7")


@pytest.mark.parametrize("header", ["0,1", "V1,V2", "X1,X2", "ego,alter"])
def test_default_column_names_are_no_edge(tmp_path, header):
    assert edges(read(tmp_path, f"{header}\na,b\nb,c\nc,a\n").graph) == pairs("a-b b-c c-a")


@pytest.mark.parametrize("name", ["g.txt", "g.csv"])
def test_a_first_edge_like_pandas_header_is_written_so_that_it_stays(tmp_path, name):
    graph = read(tmp_path, 'from,to\n0,1\n"a b",source\nsource,c\nc,"a b"\n').graph
    write_graph(graph, tmp_path / name)
    assert edges(read_graphs(tmp_path / name)[0].graph) == pairs("0-1 a_b-source source-c c-a_b")


@pytest.mark.parametrize("header", ["", "source,target\n", "node_id,other_id,weight\n"])
def test_a_weighted_cycle_is_not_taken_for_row_numbers(tmp_path, header):
    assert edges(read(tmp_path, f"{header}1,2,5\n2,3,7\n3,1,1\n").graph) == pairs("1-2 2-3 3-1")


@pytest.mark.parametrize(
    ("content", "name", "cause"),
    [
        ("from to\n1 7 8\n2 8 9\n3 9 7\n", "g.txt", "may number the rows"),
        ("edge_no,left,right\n0,7,8\n1,8,9\n2,9,7\n", "g.csv", "which columns"),
        ("Ann Lee E1\nBob Ray E1\nAnn Lee E2\n", "g.txt", "label with spaces"),
        ("[0, 1]\n[1, 2]\n[2, 0]\n", "g.txt", "pairs in brackets"),
        ("[(0, 1), (1, 2), (2, 0)]\n", "g.txt", "pairs in brackets"),
        ("e 1 2\ne 2 3\ne 3 1\n", "g.txt", "DIMACS without"),
        ("0 2\n1 {}\n2 {}\n1 1\n2 {}\n2 0\n", "g.txt", "adjacency list"),
        ("# a\nb 1\nc 2\n# b\nc 3\n", "g.lgl", "LGL"),
        ("1 a\n2 b\n#\n1 2\n", "g.tgf", "TGF"),
        ("a\tpp\tb\nd\tpp\tb\n", "g.sif", "SIF"),
        ("11 11 10\n" + "".join(f"{v} 1\n" for v in range(2, 12)), "g.txt", "count the vertices"),
    ],
)
def test_what_would_be_another_graph_is_refused(tmp_path, content, name, cause):
    assert cause in refusal(tmp_path, content, name).cause


@pytest.mark.parametrize(
    ("content", "remark"),
    [
        ("source,target\n1,2.0\n2,3.0\n", "'2' and '2.0' are two vertices"),
        ("0,1\n0,1\n1,2\n", "if it is a header"),
        ("".join(f"{row} {row // 4} {row % 4 + 3}\n" for row in range(12)), "may number the rows"),
    ],
)
def test_a_doubt_is_noted(tmp_path, content, remark):
    assert remark in said(read(tmp_path, content))


@pytest.mark.parametrize("write", [nx.write_edgelist, nx.write_gml, nx.write_graphml, nx.write_pajek])
def test_networkx_writers(tmp_path, write):
    network = nx.les_miserables_graph()
    write(network, tmp_path / "graph")
    (only,) = read_graphs(tmp_path / "graph")
    assert edges(only.graph) == pairs(" ".join(f"{u}-{v}" for u, v in network.edges))
