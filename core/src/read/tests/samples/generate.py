"""Writes the samples again, with each tool's own writer. Needs NumPy, SciPy, pandas, NetworkX and nauty.

Every `matrix-*` file holds MATRIX, and every `prism-*` file the triangular prism, which has 4 perfect matchings.
In `weighted-*` its three rungs weigh 2, which makes 14. The `foreign-*` files must be refused, and the
others are seeds for the fuzz targets.
"""

import subprocess
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from scipy import io, sparse

MATRIX = np.array([[1, 2, 0, 3], [0, -4, 5, 1], [6, 0, 1, 1], [1, 1, 0, 7]])


def nauty(tool: str, *arguments: str, to: str) -> None:
    run = subprocess.run([f"nauty-{tool}", *arguments], capture_output=True, check=True)
    Path(to).write_bytes(run.stdout)


def matrices() -> None:
    io.mmwrite("matrix-array.mtx", MATRIX)
    io.mmwrite("matrix-coordinate.mtx", sparse.coo_array(MATRIX.astype(float)))
    io.hb_write("matrix-boeing.hb", sparse.csc_array(MATRIX.astype(float)))
    np.save("hosted-array.npy", MATRIX)
    np.savetxt("matrix-savetxt.txt", MATRIX)
    np.savetxt("matrix-savetxt.csv", MATRIX, fmt="%d", delimiter=",", header="a,b,c,d")
    Path("matrix-str.txt").write_text(str(MATRIX.astype(float)))
    Path("matrix-repr.txt").write_text(repr(MATRIX.astype(np.int8)))
    Path("matrix-scalars.txt").write_text(str([list(row) for row in MATRIX]))
    frame = pd.DataFrame(MATRIX)
    frame.to_csv("matrix-frame.csv")
    Path("matrix-frame.txt").write_text(frame.to_string())
    frame.rename_axis("id").to_csv("matrix-index.tsv", sep="\t")
    named = pd.DataFrame(
        MATRIX.astype(float),
        index=["Ann Lee", "Bo, Jr", "Cy", "Di"],
        columns=list("wxyz"),
    )
    named.to_csv("matrix-named.csv", sep=";", decimal=",")


def graphs() -> None:
    prism = nx.circular_ladder_graph(3)
    nx.write_edgelist(prism, "prism-data.txt")
    nx.write_edgelist(prism, "prism-bare.txt", data=False)
    nx.write_edgelist(prism.to_directed(), "prism-directed.csv", delimiter=",")
    nx.write_edgelist(
        nx.cartesian_product(nx.cycle_graph(3), nx.path_graph(2)), "prism-tuples.txt"
    )
    nx.write_graph6(prism, "prism-networkx.g6")
    nx.write_sparse6(prism, "prism-networkx.s6")
    nauty("copyg", "-s", "-x", "prism-networkx.g6", to="prism-nauty.s6")
    nauty("listg", "-b", "prism-networkx.g6", to="prism-bliss.txt")
    nauty("geng", "-c", "-d3", "-D3", "8", to="cubic.g6")
    nauty("copyg", "-i", "cubic.g6", to="cubic-incremental.s6")
    nx.to_pandas_edgelist(prism).to_csv("prism-frame.csv")

    for name in "adjlist", "multiline_adjlist", "gml":
        getattr(nx, f"write_{name}")(prism, f"prism-{name}.txt")
    nx.write_graphml(prism, "hosted-graphml.txt")
    nx.write_pajek(prism, "foreign-pajek.txt")
    nauty("planarg", "-p", "prism-networkx.g6", to="prism-planar.pc")
    lists = "".join(" ".join(str(v + 1) for v in prism[u]) + "\n" for u in sorted(prism))
    Path("prism-metis.txt").write_text(f"6 9\n{lists}")
    Path("lists-neighbours.txt").write_text(lists)
    Path("lists-alist.txt").write_text("6 6\n3 3\n" + "3 3 3 3 3 3\n" * 2 + lists * 2)
    nauty("listg", "prism-networkx.g6", to="prism-listing.txt")
    nauty("listg", "-y", "prism-networkx.g6", to="prism-dot.txt")
    nauty("copyg", "-z", "-x", "prism-networkx.g6", to="directed-digraph6.txt")

    nx.set_edge_attributes(
        prism, {(u, v): 2.0 if v == u + 3 else 1.0 for u, v in prism.edges}, "weight"
    )
    nx.write_weighted_edgelist(prism, "weighted-bare.txt")
    nx.to_pandas_edgelist(prism).to_csv("weighted-frame.csv", index=False)
    io.mmwrite(
        "adjacency-symmetric.mtx", nx.to_scipy_sparse_array(prism), symmetry="symmetric"
    )
    nx.to_pandas_adjacency(prism).to_csv("adjacency-frame.csv")
    nauty("listg", "-a", "prism-networkx.g6", to="adjacency-bits.txt")
    nx.set_edge_attributes(prism, "a, {b}", "label")
    nx.write_edgelist(prism, "weighted-data.txt")


if __name__ == "__main__":
    # NetworkX copies the command line into its adjacency lists.
    sys.argv = ["generate.py"]
    matrices()
    graphs()
