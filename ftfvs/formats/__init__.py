"""Users' files: graphs in many formats, weights and solutions. Bad input raises an `InputError`."""

from ftfvs.formats.reading import GraphFromFile, read_graphs, read_one_graph
from ftfvs.formats.registry import FORMATS
from ftfvs.formats.solution import read_solution
from ftfvs.formats.weights import read_weights
from ftfvs.formats.writing import write_graph, written_labels

__all__ = [
    "FORMATS",
    "GraphFromFile",
    "read_graphs",
    "read_one_graph",
    "read_solution",
    "read_weights",
    "write_graph",
    "written_labels",
]
