"""`ftfvs verify`: whether a set of vertices is a d-fvs."""

import argparse

from ftfvs.cli.graph_input import add_faults_argument, add_graph_arguments, load_graph, print_notes
from ftfvs.formats import read_solution
from ftfvs.notation import counted, cycle_text
from ftfvs.verify import offending_cycle

EXAMPLES = """\
exit status: 0 it is a d-fvs, 1 it is not, 2 bad input

examples:
  ftfvs verify graph.txt solution.txt
  ftfvs solve graph.txt --faults 2 | ftfvs verify graph.txt - --faults 2"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = EXAMPLES
    add_graph_arguments(parser)
    parser.add_argument("solution", metavar="SOLUTION", help="one label a line, or what `ftfvs solve` prints")
    add_faults_argument(parser)


def run(args: argparse.Namespace) -> int:
    graph = load_graph(args, args.solution)
    instance = graph.instance(faults=args.faults)
    notes: list[str] = []
    vertices = read_solution(args.solution, graph.labels, notes)
    print_notes(notes)
    cycle = offending_cycle(instance, vertices)
    if cycle is None:
        print(f"valid: a {args.faults}-fvs of {counted(len(vertices), 'vertex', 'vertices')}")
        return 0
    hits = counted(len(set(cycle).intersection(vertices)), "chosen vertex", "chosen vertices")
    print(f"not a {args.faults}-fvs: this cycle holds {hits} and needs {args.faults + 1}")
    print(cycle_text(cycle, graph.labels, most=None))
    return 1
