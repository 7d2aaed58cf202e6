//! Dense matrices, as tables and in brackets.

use super::*;

const THREE: &str = "1 2 0; 0 3 4; 5 0 6";

#[track_caller]
fn all_read_as(expected: &str, files: &[&str]) {
    matrices(&files.iter().map(|file| ("", *file, expected)).collect::<Vec<_>>());
}

#[test]
fn separators_titles_headers_and_labels() {
    all_read_as(
        THREE,
        &[
            "1 2 0\n0 3 4\n5 0 6",
            "  1\t 2 0 # first\n\n0  3\t4\n% last\n5 0 6;\n",
            "1,\t2,\t0\n0,\t3,\t4\n5,\t0,\t6\n",
            "sep=;\n1,0;2,0;0;;\n0;3;4;;\n;;;;\n\"5\"; 0 ;6;;\n",
            ",1,2,0\n,0,3,4\n,5,0,6\n",
            "My matrix\n1 2 0\n0 3 4\n5 0 6\n",
            "A 3 by 3 matrix, for tests\n\n1 2 0\n0 3 4\n5 0 6\n",
            "Saved on 2 May\n a b c\nA 1 2 0\nB 0 3 4\nC 5 0 6\n",
            "Order 3\n1 2 0\n0 3 4\n5 0 6\n",
            "3\n1 2 0\n0 3 4\n5 0 6\n",
            "x,y,z\n1,2,0\n0,3,4\n5,0,6\n",
            ",u,v,w\nx,1,2,0\ny,0,3,4\nz,5,0,6\n",
            "A 1 2 0\nB 0 3 4\nC 5 0 6\n",
            "x,y,z,\n1,2,0,Ann\n0,3,4,Bo\n5,0,6,Cy\n",
            ",x,y,z,Remarks\nA,1,2,0,\nB,0,3,4,checked\nC,5,0,6,\n",
            "Duties;;;\n;mop;dust;cook\nAnn;1;2;0\nBo;0;3;4\nCy;5;0;6\n;;;\n",
            "who\tday one\tday two\tday three\nAnn Lee\t1\t2\t0\nBo\t0\t3\t4\nCy\t5\t0\t6\n",
            ",\"a,\nb\",\"c\"\"\",d\n\"x\",1,2,0\n7,0,3,4\nNA,5,0,6\n",
            ",0,1,2\n0,1,2,0\n1,0,3,4\n2,5,0,6\n",
            ",7,9,8\n7,1,2,0\n9,0,3,4\n8,5,0,6\n",
            ",2019,2020,2021\na,1,2,0\nb,0,3,4\nc,5,0,6\n",
            "#,a,b,c\n1,1,2,0\n2,0,3,4\n3,5,0,6\n",
            "name,1,2,3\nA,1,2,0\nB,0,3,4\nC,5,0,6\n",
            "\"V1\" \"V2\" \"V3\"\n\"1\" 1 2 0\n\"2\" 0 3 4\n\"3\" 5 0 6\n",
            "V1 V2 V3\n1 1 2 0\n2 0 3 4\n3 5 0 6\n",
            "0;1;2\n0;1;2;0\n1;0;3;4\n2;5;0;6\n",
            " 1 2 .\n . 3 4\n 5 . 6\n",
            "     [,1] [,2] [,3]\n[1,]    1    2    0\n[2,]    0    3    4\n[3,]    5    0    6\n",
        ],
    );
    all_read_as("2; 3; 5", &["2\n3\n5\n", "size\n2\n3\n5\n", "2,\n3,\n5,\n"]);
    all_read_as("1 0; 1 1", &["True,False\nTRUE,true\n", "[[ True False]\n [ True  True]]"]);
}

#[test]
fn brackets() {
    all_read_as(
        THREE,
        &[
            "[[1 2 0]\n [0 3 4]\n [5 0 6]]",
            "[[1. 2.\n  0.]\n [0. 3.\n  4.]\n [5. 0.\n  6.]]",
            "A = np.array([\n  [1, 2, 0],  # first\n  [0, 3, 4],\n  [5, 0, 6],\n], dtype=np.int64)",
            "array([[1, 2, 0],\n       [0, 3, 4],\n       [5, 0, 6]], shape=(3, 3),\n      dtype=int8)",
            "((1, 2, 0), (0, 3, 4), (5, 0, 6))",
            "Matrix([[1, 2, 0], [0, 3, 4], [5, 0, 6]])",
            "{{1, 2, 0}, {0, 3,\n 4}, {5, 0, 6}}",
            "Out[1]= {{1, 2, 0}, {0, 3, 4}, {5, 0, 6}} // MatrixForm",
            "[1, 2, 0; 0, 3, 4; 5, 0, 6]",
            "%1 = [1,2,0;0,3,\n4;5,0,6]",
            "%12 = \n[1 2 0]\n\n[0 3 4]\n\n[5 0 6]\n\n",
            "A = [1 2 0\n     0 3 4\n     5 0 6];",
            "The matrix\n[1, 2, 0],\n[0, 3, 4],\n[5, 0, 6]\n",
        ],
    );
    matrices(&[
        ("", "Mat(5)", "5"),
        ("", "Mat([1, 2])", "1 2"),
        ("", "[;]", ""),
        ("", "[]", ""),
        ("", "{{}, {}}", "; "),
        ("", "[[1, 2],\n [3]]", "!line 2|1 entries"),
        ("", "[[1, 2], []]", "!0 entries"),
        ("", "[[1, 2], [3, 4]", "!cut short"),
        ("", "[[1, 2], [3, 4}}", "!closing bracket"),
        ("", "[[1,, 2]]", "!a number"),
        ("", "[[[1]]]", "!two deep"),
        ("", "[[1]]\n[[2]]", "!line 2|one matrix"),
        ("", "%1 =\n[1 2]\n%2 =\n[3 4]", "!line 3|one matrix"),
        ("", "[1 2\n3 4]\n[5 6\n7 8]", "!line 3|one matrix"),
        ("", "[1 2 # a; (b\n3 4]", "1 2; 3 4"),
        ("", "[x 2]\n[3 4]", "!line 1|\"x\""),
        ("", "[[1 1 ... 1]\n [1 1 ... 1]]", "!line 1|left out"),
        ("", "{{1/2, 1}, {1, 1}}", "!1/2"),
    ]);
    graphs(&[
        ("", "[(0, 1), (1, 2), (2, 3), (3, 0)]", "!--format edgelist|--format dense"),
        ("--format edgelist", "[(0, 1), (1, 2), (2, 3), (3, 0)]", "4: 0-1 1-2 2-3 3-0"),
        ("--format edgelist --pattern", "[[5, 7, 0.5]]", "2: 0-1"),
        ("--format edgelist", "[[5, 7, 1, 1]]", "!4 numbers"),
    ]);
}

#[test]
fn damage_is_never_taken_for_a_title_a_header_or_a_label() {
    matrices(&[
        ("", "1 1 1 1\n1 1 1\n1 1 1 1\n1 1 1 1\n", "!line 2|3 entries|has 4"),
        ("", "1 1 1\n1 1 1\n1 1\n", "!line 3"),
        ("", "0 1\n0 1 1\n1 0 1\n", "!line 1|--header"),
        ("", "1 x 1\n1 1 1\n1 1 1\n", "!line 1|\"x\""),
        ("", "x 1 1\n1 1 1\n1 1 1\n", "!line 1|\"x\""),
        ("", "1 1\n1 x\n", "!line 2|\"x\""),
        ("", "NaN,NaN\n1,1\n", "!line 1|NaN"),
        ("", "1/2 1\n1/3 1\n", "!line 1"),
        ("", "1/2 1/3\n1/4 1/5\n", "!line 1|1/2|not a whole number"),
        ("", "1 x\nx y\n", "!not one"),
        ("", ",a,b,c\nA,x,x,x\nB,1,1,1\n", "!line 2|no values"),
        ("", "0.5 0.25\n1 1\n", "!line 1|--pattern"),
        ("", "1 1180591620717411303425\n1 1\n", "!line 1|64 signed bits"),
        ("", ",1,1\n1,1,1\n1,1,1\n", "!line 1|missing"),
        ("", "1,1,1\n1,,1\n1,1,1\n", "!line 2|missing"),
        ("", "\t1\t1\n1\t\t1\n1\t1\t\n", "!missing"),
        ("", "1,1,1,1\n#REF!,1,1,1\n", "!line 2|#REF!"),
        ("", ",a,b,c\nA,x,1,1\nB,1,1,1\n", "!line 2|\"x\""),
        ("", ",a,b,c\nA,,,\nB,1,1,1\n", "!line 2|no values"),
        ("", ",a,b,c,d\nA,1,1,1,\nB,1,1,1,\n", "!line 1|\"d\""),
        ("", ",a,b\nA,1,1\nB,0,1\nTotal,1,2\n", "!totals"),
        ("", "a,b,Sum\n1,1,2\n0,1,1\n", "!totals"),
        ("", "1,.\n1,1\n", "!line 1|missing value"),
        ("", "1 0\n1 .\n", "!line 2|missing value"),
        ("", "1;2\n1.000;3\n", "!line 2|thousands"),
        ("", "1.000 2.000\n3.000 4.000\n", "1 2; 3 4"),
        ("", "1,\"2\n3,4\n", "!line 1"),
        ("", "1 1 1 1\n1 1 1 1\n1 1 1 1\n1 1 1 1\n\n2 2 2 2\n2 2 2 2\n2 2 2 2\n2 2 2 2\n", "!line 6|second square"),
        ("", "a,b,c,d\n", "!line 1"),
        ("", "a,b,c,d\n1,1,1,one\n1,1,1,1\n", "!line 2|one"),
        ("--pattern", "a b c d e\n1 2 3 4 x\n5 6 7 8 y\n", "!not one"),
    ]);
}

#[test]
fn numbers_that_could_be_labels() {
    let (unnamed, unheaded) = ("0,1,2\n1,2,0\n0,3,4\n5,0,6\n", "0,1,2,0\n1,0,3,4\n2,5,0,6\n");
    matrices(&[
        ("", unnamed, "!line 1|--header"),
        ("--header yes", unnamed, THREE),
        ("--header no", unnamed, "0 1 2; 1 2 0; 0 3 4; 5 0 6"),
        ("", unheaded, "!labels or entries|--index no"),
        ("--index yes", unheaded, THREE),
        ("--index no", unheaded, "0 1 2 0; 1 0 3 4; 2 5 0 6"),
        ("--header no", unheaded, "0 1 2 0; 1 0 3 4; 2 5 0 6"),
        ("", "0,1\n1,1\n0,0\n1,0\n", "!line 1|--header"),
        ("", "0,5,5,5,5\n1,5,5,5,5\n2,5,5,5,5\n", "!labels or entries"),
        ("", "Saved in May, version two\n0,3,0\n1,1,1\n", "!labels or entries"),
        ("", "0,1,2,3\n1,0,1,1\n0,1,1,0\n1,1,1,1\n", "!line 1|--header"),
        ("", "0,1,2\n3,4,5\n6,7,8\n", "0 1 2; 3 4 5; 6 7 8"),
        ("--format dense", "3 3\n1 2 0\n0 3 4\n5 0 6\n", THREE),
        ("", "2 2\n1 1\n1 1\n", "!--header"),
        ("--header yes", "2 2\n1 1\n1 1\n", "1 1; 1 1"),
        ("--header yes", "4 3\n1 1 1 1\n1 1 1 1\n", "!line 1|2 x 4"),
        ("", "pupil,a,b,c\n101,1,0,1\n205,1,1,0\n300,0,0,1\n", "!line 1|labels or entries"),
        ("", "town,2019,2020,2021\nA,1,0,1\nB,0,1,1\nC,1,1,1\n", "!line 1|--header"),
        ("", ",10,20,30\n5,1,2,0\n6,0,3,4\n7,5,0,6\n", "!line 1|--header yes"),
        ("--header yes", ",10,20,30\n5,1,2,0\n6,0,3,4\n7,5,0,6\n", THREE),
        ("", "Test matrix\n1 2 3\n2 3 4\n3 4 5\n", "1 2 3; 2 3 4; 3 4 5"),
    ]);
}

#[test]
fn rows_of_bits() {
    matrices(&[
        ("", "011\n101\n", "0 1 1; 1 0 1"),
        ("", "11\n10\n", "!--format dense"),
        ("--format dense", "11\n10\n", "11; 10"),
        ("", "011\n10\n", "!line 2"),
        ("", "2\n01\n10\n", "!line 1"),
    ]);
    matrices_for(Purpose::Generator, &[("", "111\n", "1 1 1"), ("", "1 1\n1 0\n0 1\n1 1\n", "1 1; 1 0; 0 1; 1 1")]);
}

#[test]
fn a_narrow_table_could_be_an_edge_list() {
    let (square, tall) = ("1 2\n3 4\n", "1 2\n2 3\n3 4\n4 1\n");
    graphs(&[
        ("", square, "!line 1|--format edgelist|--format dense"),
        ("", "1 2 1\n3 4 1\n5 6 1\n", "!--format"),
        ("--bipartite", square, "!--format"),
        ("--format edgelist", square, "4: 0-1 2-3"),
        ("--format dense", square, "4: 0-2 0-3*2 1-2*3 1-3*4"),
        ("--as biadjacency", square, "4: 0-2 0-3*2 1-2*3 1-3*4"),
        ("dir.d/a.EdgeList.gz", square, "4: 0-1 2-3"),
        ("", "from to\n1 2\n3 4\n", "4: 0-1 2-3"),
        ("", ",x,y\nA,1,0\nB,0,1\n", "4: 0-2 1-3"),
        ("", "1 1\n1 0\n0 1\n", "!--format"),
        ("", "0,1,2\n1,1,0\n1,0,1\n0,1,1\n", "!--format"),
        ("", tall, "4: 0-1 1-2 2-3 3-0"),
    ]);
    matrices(&[
        ("", square, "1 2; 3 4"),
        ("", "1 2\n3 4\n5 6\n", "1 2; 3 4; 5 6"),
        ("", "1 2\n-3 4\n5 6\n7 8\n", "1 2; -3 4; 5 6; 7 8"),
        ("", tall, "!--format"),
        ("", "u,v,w\n1,2,3\n4,5,6\n7,8,9\n", "!--format"),
        ("", "source,a,b,sink\n0,1,1,0\n1,1,0,1\n1,1,0,2\n0,1,1,3\n", "!--format"),
        ("", "a b\n", "0 1; 1 0"),
        ("--bipartite", "1 1\n1 2\n2 2\n", "1 1; 0 1"),
    ]);
    matrices_for(Purpose::Hafnian, &[("", tall, "0 1 0 1; 1 0 1 0; 0 1 0 1; 1 0 1 0")]);
}
