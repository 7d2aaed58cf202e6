//! What programs print that is something other than a plain table.

use super::*;

#[test]
fn displays_that_have_lost_something_are_refused_by_name() {
    let scaled = "A =\n\n   1.0e+03 *\n\n    1.0000    2.0000\n    3.0000         0\n";
    matrices(&[
        ("", scaled, "!line 3|MATLAB"),
        ("--format dense", scaled, "!line 3|MATLAB"),
        ("--pattern --strict", scaled, "!line 3|MATLAB"),
        ("", "S =\n\n   (1,1)        2\n   (2,2)        3\n", "!line 3|MATLAB"),
        ("", "Compressed Column Sparse (rows = 1, cols = 1, nnz = 1)\n\n  (1, 1) -> 2\n", "!Octave"),
        ("", " Columns 1 through 3:\n\n 1 2 3\n\n Column 4:\n\n 4\n", "!line 1|blocks"),
        ("", "   a  b  c  \\\n0  1  2  3\n", "!pandas"),
    ]);
    graphs(&[
        ("--format edgelist", "(1,1) 2\n(2,2) 3\n", "4: 0-1 2-3"),
        ("", "(1,1) 2\n2 3\n3 (1,1)\n", "3: 0-1 1-2 2-0"),
    ]);
}

#[test]
fn octave() {
    let saved = |kind, rest| format!("# Created by Octave\n# name: A\n# type: {kind}\n{rest}");
    let square = |kind, entries| saved(kind, format!("# rows: 2\n# columns: 2\n{entries}"));
    matrices(&[
        ("--strict", &square("matrix", " 0 1\n 1 4\n"), "0 1; 1 4"),
        ("", &square("sparse matrix\n# nnz: 2", "2 1 5\n1 2 7\n"), "0 7; 5 0"),
        ("--format dense", &square("diagonal matrix", "5\n7\n"), "5 0; 0 7"),
        ("", &saved("permutation matrix", "# size: 3\n# orient: c\n2\n3\n1\n".into()), "0 0 1; 1 0 0; 0 1 0"),
        ("", &saved("int32 matrix", "# ndims: 2\n 2 3\n 1\n 2\n 3\n 4\n 5\n 6\n".into()), "1 3 5; 2 4 6"),
        ("", &saved("int8 scalar", "5\n".into()), "5"),
        ("", &square("sparse matrix\n# nnz: 2", "2 1 5\n"), "!2 entries|has 1"),
        ("", &square("complex matrix", "(1,2) (1,2)\n"), "!complex matrix"),
        ("", &saved("matrix", "# ndims: 3\n 1 1 1\n 5\n".into()), "!two dimensions"),
        ("", &square("matrix", "1 1\n1 1\n").repeat(2), "!line 9|second variable"),
    ]);
}

#[test]
fn flint_gap_and_magma() {
    let bits = "1 0 1; 0 1 1";
    matrices(&[
        ("", "2 3  1 0 1 0 1 1\n", bits),
        ("", "2 3 1 0 1 0 1 1\n", "2 3 1 0 1 0 1 1"),
        ("--strict", "2 3 1 0 1 0 1 1\n", "!--format flint"),
        ("--format flint", "2 3 1 0 1\n0 1 1\n", bits),
        ("--format flint", "2 3  1 0 1\n", "!6 entries|has 3"),
        ("", "[ [ Z(2)^0, 0*Z(2), Z(2)^0 ],\n  [ 0*Z(2), Z(2)^0, Z(2)^0 ] ]", bits),
        ("", "G := [ [ 1, 0, 1 ], [ 0, 1, 1 ] ] * Z(2);", bits),
        ("", "[ [ Z(3), Z(3)^0 ] ]", "!Z(3)"),
        ("", "[3, 2, 2] Linear Code over GF(2)\nGenerator matrix:\n[1 0 1]\n[0 1 1]\n", bits),
        ("", "Matrix(GF(2), 2, 3, [1, 0, 1, 0,\n1, 1]);", bits),
        ("", "matrix(ZZ, [[1, 0, 1], [0, 1, 1]])", bits),
        ("", "Matrix(3, 2, [[1, 0, 1], [0, 1, 1]])", "!"),
        ("", "Matrix(2, 2, [1, 0, 1, 0, 1, 1])", "!2 x 2"),
    ]);
}

#[test]
fn molecules_are_refused_by_name() {
    let mol = "benzene\n  a program\n\n  6  6  0  0  0  0  0  0  0  0999 V2000\n";
    graphs(&[
        ("", "c1ccc2ccccc2c1 naphthalene\n", "!SMILES"),
        ("", "name,smiles\nethanol,CCO\nbut-2-yne,CC#CC\n", "!SMILES"),
        ("", "CCCC\nCCO\n", "!SMILES"),
        ("a.smi", "C methane\n", "!SMILES"),
        ("", mol, "!line 4|MOL"),
        ("", "C1 C2\nC2 C3\nC3 O\n", "4: 0-1 1-2 2-3"),
        ("", "CCO CCN\nCCN CCC\nCCC CCS\n", "4: 0-1 1-2 2-3"),
        ("--format edgelist", "CCO water\n", "2: 0-1"),
    ]);
}
