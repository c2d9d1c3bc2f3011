from tests.helpers import run_python


def test_the_first_map_loads_no_library_that_it_can_do_without_and_spoils_none_for_later():
    code = """
import gc, sys, explorer as ex
from explorer_widgets import Workbench
bench = Workbench(ex.datasets.generated(600), seeds=[3])
print(len(bench.result), gc.isenabled(), sorted({"matplotlib", "networkx", "httpx", "igraph"} & set(sys.modules)))
import igraph, ipycytoscape, networkx
print(igraph.Graph.Famous("Zachary").community_walktrap().optimal_count, end=" ")
print(len(ipycytoscape.CytoscapeWidget(networkx.path_graph(3)).graph.edges))
"""
    assert run_python(code).splitlines() == ["101 True []", "5 2"]
