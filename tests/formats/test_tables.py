"""Which columns are the ends, and the tables that are no edge lists."""

import csv

import networkx as nx
import pytest

from ftfvs.errors import InputError
from ftfvs.formats import read_one_graph
from tests.formats.files import edges, pairs, read, refusal, said
from tests.support import reference_data

TRIANGLE = pairs("7-8 8-9 9-7")


def table(header, row):
    rows = [row.format(u=u, v=v, k=k) for k, (u, v) in enumerate([(7, 8), (8, 9), (9, 7)], start=1)]
    return "\n".join([header, *rows]) + "\n"


@pytest.mark.parametrize(
    ("header", "row", "used"),
    [
        ("UID,From Bus,To Bus,R,X", "A{k},{u},{v},0.1,0.2", "2 and 3"),
        ("node1,node2,start,end", "{u},{v},{k}0,{k}5", "1 and 2"),
        ("who,whom,start_time,end_time", "{u},{v},{k}0,{k}5", "1 and 2"),
        ("gene,disease,test1,test2", "{u},{v},{k},1", "1 and 2"),
        ("Source,Destination,Source Label,Target Label", "{u},{v},x{u},x{v}", "1 and 2"),
        ("source_name,target_name,source_id,target_id", "x,y,{u},{v}", "3 and 4"),
        ("name,bus0,bus1,length", "L{k},{u},{v},5", "2 and 3"),
        ("id,length,from_junction,to_junction", "{k},50,{u},{v}", "3 and 4"),
        ("t i j", "{k}0 {u} {v}", "2 and 3"),
        ("#ID\tProtein A\tProtein B", "{k}03\t{u}\t{v}", "2 and 3"),
        ("#ID\tProtein A\tProtein B\tRemark", "{k}03\t{u}\t{v}\t", "2 and 3"),
    ],
)
def test_the_header_names_the_ends_as_a_pair(tmp_path, header, row, used):
    found = read(tmp_path, table(header, row))
    assert edges(found.graph) == TRIANGLE and f"ends from columns {used}" in said(found)


@pytest.mark.parametrize("columns", ["Left,right", ["left", 3], (2, 3), "3, 2"])
def test_columns_settle_it(tmp_path, columns):
    content = table("id,left,right", "{k},{u},{v}")
    assert "--columns" in refusal(tmp_path, content).cause
    assert edges(read(tmp_path, content, columns=columns).graph) == TRIANGLE


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ("1,4", "no column 4"),
        ("lft,right", "nearest is 'left'"),
        ("left,2", "different"),
        ("1", "two different"),
    ],
)
def test_bad_columns(tmp_path, columns, cause):
    with pytest.raises(InputError, match=cause):
        read(tmp_path, table("id,left,right", "{k},{u},{v}"), columns=columns)


@pytest.mark.parametrize("row", ["{k} {u} {v} 0.5", "{k}00 {u} {v}"])
def test_a_leading_id_or_time_is_doubted(tmp_path, row):
    assert "--columns 2,3" in said(read(tmp_path, table("", row)))
    assert edges(read(tmp_path, table("", row), columns="2,3").graph) == TRIANGLE


def test_hashtags_below_a_header_are_rows(tmp_path):
    content = "source,target\n#x,a\n# a remark, no more\n#x,#y\n#a,b\na,b\n"
    assert edges(read(tmp_path, content).graph) == pairs("#x-a #x-#y a-b")


@pytest.mark.parametrize("first", ["8,12", "12 8", "8 12 3", "8 8 12", "8 11"])
def test_a_line_of_counts_is_doubted_and_can_be_read(tmp_path, first):
    cube = nx.cubical_graph()
    content = f"{first}\n" + "".join(f"{u + 1}{',' if ',' in first else ' '}{v + 1}\n" for u, v in cube.edges)
    try:
        doubt = said(read(tmp_path, content))
    except InputError as error:
        doubt = error.cause
    graph = read(tmp_path, content, format="counted").graph
    assert "--format counted" in doubt and nx.is_isomorphic(
        nx.MultiGraph(graph.edges.tolist()), nx.MultiGraph(cube)
    )


@pytest.mark.parametrize(
    ("format", "content", "expected"),
    [
        ("adjmatrix", "0|1|0\n1|0|1\n0|1|0\n", "1-2 2-3"),
        ("adjmatrix", "a,b,c\n0,1,0\n1,0,1\n0,1,0\n", "a-b b-c"),
        ("adjmatrix", ",a,b,c\na,0,2,0\nb,2,0,1\nc,0,1,0\n", "a-b b-c"),
        ("adjmatrix", "0,1,2,3\n1,0,1,0\n2,1,0,1\n3,0,1,0\n", "1-2 2-3"),
        ("adjlist", "1 2 3 4\n2 1 3 4\n3 1 2 4\n4 1 2 3\n", "1-2 1-3 1-4 2-3 2-4 3-4"),
        ("adjlist", "a: b, c\nb: c\nc:\n", "a-b a-c b-c"),
        ("edgerows", "1 2 3 4 5 6\n2 3 4 5 6 1\n", "1-2 2-3 3-4 4-5 5-6 6-1"),
    ],
)
def test_other_tables_need_their_format(tmp_path, format, content, expected):
    assert f"--format {format}" in refusal(tmp_path, content).cause
    assert edges(read(tmp_path, content, format=format).graph) == pairs(expected)


@pytest.mark.parametrize(
    "content", ["1 2\n2 3\n3 1\n", "1 0\n2 0\n3 1\n4 1\n", "0 1\n1 2\n2 3\n", "5 4\n4 9\n"]
)
def test_ordinary_edge_lists_raise_no_doubt(tmp_path, content):
    found = read(tmp_path, content)
    assert len(found.graph.edges) == content.count("\n") and not found.notes


def test_the_reference_tables_are_read_as_meant_or_doubted():
    folder = reference_data("tables")
    for row in csv.DictReader((folder / "expected.csv").read_text().splitlines()):
        try:
            found = read_one_graph(folder / row["file"])
            size, remarks = (len(found.graph.labels), len(found.graph.edges)), said(found)
        except InputError as error:
            size, remarks = None, error.cause
        doubted = row["doubtful"] == "yes" and ("--format" in remarks or "--columns 2,3" in remarks)
        assert size == (int(row["vertices"]), int(row["edges"])) or doubted, row["file"]
