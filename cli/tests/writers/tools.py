"""Each function has a real program write one file, and returns its case. R and Octave run once, at the end."""

import subprocess
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import scipy.io
import scipy.sparse

import subjects
from subjects import Case, labels

MATRIX = {"--format dense", "--as biadjacency"}
EDGES = {"--format edgelist", "--undirected"}
scripts = {"R": [], "octave": []}


def table(rng, names=None):
    """Rows of a matrix or of edges, a verb, the answer, and the options that say which."""
    if rng.random() < 0.5:
        return *subjects.matrix(rng), MATRIX
    found = subjects.graph(rng, names=names)
    return subjects.edge_rows(found), *subjects.question(rng, found), EDGES


def pandas_csv(rng, file):
    rows, verb, expected, kind = table(rng)
    frame, named = pd.DataFrame(rows), rng.random() < 0.4
    if named and kind is EDGES:
        frame.columns = ["source", "target", "weight"][: frame.shape[1]]
    elif named:
        frame.columns, frame.index = subjects.NAMES[: frame.shape[1]], [f"job{k}" for k in range(len(frame))]
    if rng.random() < 0.15:
        header, index, style = True, rng.random() < 0.7, "to_string"
        file.write_text(frame.to_string(index=index))
    else:
        header, index, sep = rng.random() < 0.6, rng.random() < 0.6, rng.choice([",", ",", ";", "\t", " "])
        more = rng.choice([{}, {}, {}, {"index_label": False}, {"index_label": "id"}, {"quoting": 1}, {"quoting": 2}])
        frame.to_csv(file, sep=sep, header=header, index=index, **more)
        style = f"to_csv sep={sep!r} {more}"
    writer = f"pandas {style} header={header} index={index}"
    return Case(writer, file, verb, expected, kind | labels(header, index), header and index and "',' {}" in style)


def numpy_text(rng, file):
    rows, verb, expected, kind = table(rng, rng.choice(["from 0", "from 1"]))
    if rng.random() < 0.2:
        np.savetxt(file, rows)
        return Case("numpy savetxt", file, verb, expected, kind | labels(False, False), True)
    order, delimiter = list(range(len(rows[0]))), rng.choice([" ", ",", "\t", ";"])
    names = ["source", "target", "weight"] if kind is EDGES else [f"c{k}" for k in order]
    header, comments = rng.choice(["", "Results of the second run", "names", "names"]), rng.choice(["# ", "# ", ""])
    if header == "names":
        order = rng.sample(order, len(order)) if kind is EDGES else order
        header = delimiter.join(names[k] for k in order)
    style = rng.choice(["%d", "%d", "%.18e", "%.1f", "%8d" if delimiter == " " else "%d"])
    np.savetxt(file, np.array(rows)[:, order], fmt=style, delimiter=delimiter, header=header, comments=comments)
    options = kind | labels(bool(header) and not comments, False)
    return Case(f"numpy savetxt {style} {delimiter!r} {comments + header!r}", file, verb, expected, options)


def numpy_array(rng, file):
    rows, verb, expected, kind = table(rng, "from 0")
    array, style = np.array(rows), rng.choice(["save", "save", "str", "repr", "list"])
    # An array of edges is its own matrix.
    if kind is EDGES and verb in ("permanent", "hafnian"):
        return numpy_array(rng, file)
    if style == "save":
        array = array.astype(
            rng.choice(["<i8", ">i4", "<f8", "<f4"] + ["?", "u1"] * bool(array.min() >= 0 and array.max() < 2))
        )
        file = file.with_suffix(".npy")
        np.save(file, np.asfortranarray(array) if rng.random() < 0.3 else array)
    else:
        file.write_text({"str": str, "repr": repr, "list": lambda array: str(array.tolist())}[style](array))
    return Case(f"numpy {style}", file, verb, expected, kind, True)


def scipy_matrix(rng, file):
    rows, verb, expected = subjects.matrix(rng)
    options, style = MATRIX, rng.choice(["mmwrite", "mmwrite dense", "hb_write", "print"])
    if rng.random() < 0.3:
        found = subjects.graph(rng)
        rows, (verb, expected), options = subjects.adjacency(found), subjects.question(rng, found), {"--as adjacency"}
    array = np.array(rows, dtype=rng.choice([int, float]))
    sparse = scipy.sparse.csc_matrix(array)
    if style == "print" or (style == "hb_write" and sparse.nnz == 0):
        file.write_text(str(sparse))
        return Case("scipy print", file, verb, expected, options, cause="SciPy")
    with file.open("wb" if style != "hb_write" else "w") as out:
        (scipy.io.hb_write if style == "hb_write" else scipy.io.mmwrite)(out, array if "dense" in style else sparse)
    return Case(f"scipy {style}", file, verb, expected, options, True)


def networkx_graph(rng, file):
    # Without weights, and whether it says that a graph is directed.
    writers = {
        "edgelist": (nx.write_edgelist, None, False),
        "edgelist data=False": (lambda graph, path: nx.write_edgelist(graph, path, data=False), False, False),
        "weighted_edgelist": (nx.write_weighted_edgelist, None, False),
        "adjlist": (nx.write_adjlist, False, False),
        "multiline_adjlist": (nx.write_multiline_adjlist, None, False),
        "gml": (nx.write_gml, None, True),
        "graphml": (nx.write_graphml, None, True),
        "dot": (nx.nx_pydot.write_dot, None, True),
        "graph6": (nx.write_graph6, False, False),
        "sparse6": (nx.write_sparse6, False, False),
        "pandas_edgelist": (lambda graph, path: nx.to_pandas_edgelist(graph).to_csv(path), None, False),
        "pajek": (nx.write_pajek, None, True),
        "gexf": (nx.write_gexf, None, True),
    }
    name = rng.choice(list(writers))
    write, weighted, declares = writers[name]
    found = subjects.graph(rng, weighted, kind=nx.DiGraph if declares and rng.random() < 0.25 else nx.Graph)
    if "edgelist" not in name and rng.random() < 0.15:
        found.add_node(max(found) * 11)
    verb, expected = subjects.question(rng, found)
    options = {"--directed"} if found.is_directed() else {"--format adjlist" if "adj" in name else "--format edgelist"}
    if name in ("gml", "graphml", "dot") and not found.is_directed() and nx.is_bipartite(found) and len(found) % 2 == 0:
        sides = nx.bipartite.color(found)
        nx.set_node_attributes(found, sides, "bipartite")
        order = [[v for v in found if sides[v] == side] for side in (0, 1)]
        rows = nx.bipartite.biadjacency_matrix(found, *order).toarray().tolist()
        verb, expected, options = "permanent", subjects.permanent(rows), {"--bipartite"}
    with warnings.catch_warnings(action="ignore"):
        write(found, file)
    options |= labels("pandas" in name, "pandas" in name)
    cause = {"pajek": "Pajek", "gexf": "gexf"}.get(name, "")
    return Case(f"networkx {name}", file, verb, expected, options, "=" not in name and not cause, cause)


def nauty_graph(rng, file):
    found = subjects.graph(rng, False)
    causes = {"listg -e": "nauty", "listg -c": "nauty", "listg -M": "Magma", "listg -G": "GAP", "listg -H": "TSPLIB"}
    commands = ["listg", "listg -t", "listg -o1", "listg -l12", "listg -d", "listg -q", "listg -a", "listg -A"]
    commands += ["listg -Aq", "listg -W", "listg -b", "listg -y", "copyg -gq", "copyg -sq", "copyg -sqh", "copyg -zq"]
    command = rng.choice([*commands, *causes, *["planarg -pq"] * 2 * nx.is_planar(found)])
    program, *arguments = command.split()
    written = subprocess.run(
        [f"nauty-{program}", *arguments], input=nx.to_graph6_bytes(found), capture_output=True, check=True
    )
    file.write_bytes(written.stdout)
    options = {"--as adjacency", "--format dense", "--undirected"} | labels(False, False)
    default = command in ("listg", "copyg -gq", "copyg -sq", "planarg -pq")
    return Case(f"nauty {command}", file, *subjects.question(rng, found), options, default, causes.get(command, ""))


def r_table(rng, file):
    rows, verb, expected, kind = table(rng)
    columns = [", ".join(map(repr, column)) for column in zip(*rows, strict=True)]
    data = "cbind(" + ", ".join(f"c({column})" for column in columns) + ")"
    if kind is EDGES and (isinstance(rows[0][0], str) or rng.random() < 0.5):
        names = rng.choice([["from", "to", "weight"], ["V1", "V2", "V3"]])
        data = (
            "data.frame("
            + ", ".join(f"{name} = c({column})" for name, column in zip(names, columns, strict=False))
            + ")"
        )
    elif rng.random() < 0.3:
        data = f"data.frame({data})"
    style, header, index = rng.choice(["write.csv", "write.csv2", "write.table", "write.table", "print"]), True, True
    if style == "print":
        call = f"capture.output(print({data}, width = 200), file = '{file}')"
    else:
        if rng.random() < 0.5:
            header, index = style != "write.table" or rng.random() < 0.5, rng.random() < 0.5
            style += f", row.names = {str(index).upper()}" + rng.choice(["", ", quote = FALSE"])
            style += f", col.names = {str(header).upper()}, sep = '{rng.choice([' ', ',', chr(9)])}'" * (
                "table" in style
            )
        function, _, arguments = style.partition(",")
        call = f"{function}({data}, '{file}'{',' * bool(arguments)}{arguments})"
    scripts["R"].append(call)
    return Case(f"R {style}", file, verb, expected, kind | labels(header, index), "," not in style)


def octave_matrix(rng, file):
    rows, verb, expected = subjects.matrix(rng)
    kinds = ["A", "A", "sparse(A)", "int32(A)", "single(A)", "A != 0", "sparse(A != 0)", "diag(A(1, :))", "P"]
    kind, order = rng.choice(kinds), rng.sample(range(len(rows)), len(rows))
    literal = "[" + "; ".join(" ".join(map(str, row)) for row in rows) + "]"
    if "!=" in kind:
        expected = subjects.permanent([[int(value != 0) for value in row] for row in rows])
    elif kind in ("diag(A(1, :))", "P"):
        expected = 1 if kind == "P" else np.prod(rows[0], dtype=object)
    calls = {
        "save -text": f"save('-text', '{file}', 'A')",
        "save -ascii": f"A = double(full(A)); save('-ascii', '{file}', 'A')",
        "csvwrite": f"csvwrite('{file}', double(full(A)))",
        "dlmwrite": f"dlmwrite('{file}', double(full(A)), '\\t')",
        "mat2str": f"put('{file}', mat2str(full(A)))",
        "display": f"put('{file}', evalc('A'))",
        "display scaled": f"fixed_point_format(true); put('{file}', evalc('A = A * 1')); fixed_point_format(false)",
    }
    style = rng.choice([*calls, "save -text"])
    # Octave writes a lone number as `A = 5`, which is no table.
    if (style.startswith("display") and len(rows[0]) == 1) or (style.startswith("display") and len(rows) == 1):
        return octave_matrix(rng, file)
    places = " ".join(str(place + 1) for place in order)
    scripts["octave"].append(f"A = {literal}; P = eye(rows(A))(:, [{places}]); A = {kind}; {calls[style]};")
    cause = "Octave|rounded" * style.startswith("display")
    return Case(f"Octave {style} {kind}", file, verb, expected, MATRIX | labels(False, False), not cause, cause)


def run_scripts(folder):
    put = "1; function put(name, text) file = fopen(name, 'w'); fputs(file, text); fclose(file); end"
    (folder / "write.R").write_text("\n".join(scripts["R"]))
    (folder / "script.m").write_text("\n".join([put, *scripts["octave"]]))
    subprocess.run(["Rscript", folder / "write.R"], check=True)
    subprocess.run(["octave-cli", "--norc", "--no-history", "--quiet", folder / "script.m"], check=True)


WRITERS = [pandas_csv] * 5 + [numpy_text] * 2 + [numpy_array, scipy_matrix, nauty_graph, nauty_graph]
WRITERS += [networkx_graph] * 3 + [r_table] * 4 + [octave_matrix] * 2
