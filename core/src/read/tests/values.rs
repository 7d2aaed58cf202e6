//! Long integers, decimals and fractions, and the files that they must not be mistaken for.

use super::marked::boeing;
use super::*;
use crate::{Rational, RationalGraph};

fn show_rational_graph(graph: &RationalGraph) -> String {
    graph.edges().fold(format!("{}:", graph.vertex_count()), |text, (u, v, weight)| format!("{text} {u}-{v}*{weight}"))
}

/// What is read, and the notes on that.
fn read(file: &[u8], purpose: Option<Purpose>, options: &Options) -> Result<(String, String)> {
    let (mut reader, mut graph) = (Reader::new(file, options), RationalGraph::default());
    let shown = match purpose {
        None => reader.next_rational_graph(&mut graph).map(|_| show_rational_graph(&graph))?,
        Some(purpose) => {
            let matrix = reader.next_rational_matrix(purpose)?.unwrap();
            let mut rows = std::vec![std::vec![String::from("0"); matrix.columns()]; matrix.rows()];
            matrix.entries().for_each(|(row, column, value)| rows[row][column] = value.to_string());
            rows.iter().map(|row| row.join(" ")).collect::<Vec<_>>().join("; ")
        }
    };
    Ok((shown, reader.reading().notes().join("\n")))
}

#[track_caller]
fn graphs(cases: &[(&str, &str, &str)]) {
    check(cases, |file, options| Ok(read(file, None, options)?.0));
}

#[track_caller]
fn matrices(cases: &[(&str, &str, &str)]) {
    check(cases, |file, options| Ok(read(file, Some(Purpose::Permanent), options)?.0));
}

fn market(rest: &str) -> String {
    format!("%%MatrixMarket matrix {rest}")
}

#[test]
fn every_spelling_of_a_value() {
    for (token, expected) in [
        ("0.1", "0.1"),
        ("-.25E+1", "-2.5"),
        ("1.5D-03", "0.0015"),
        ("1.5*^-1", "0.15"),
        ("2,5", "2.5"),
        ("\u{2212}2/6", "-1/3"),
        ("1/-3", "-1/3"),
        ("6/3", "2"),
        ("0/5", "0"),
        ("1e20", "100000000000000000000"),
        ("9223372036854775808", "9223372036854775808"),
        ("-9223372036854775808", "-9223372036854775808"),
        ("1.0000000000000000000000001", "1.0000000000000000000000001"),
        ("1/0", "!line 3|divides by 0"),
        ("1.5/2", "!not a number"),
        ("1/2/2020", "!not a number"),
        ("1,000", "!thousands"),
        ("inf", "!finite"),
        ("NaN", "!finite"),
        ("1+2j", "!complex"),
        ("2i", "!complex"),
        ("1e999999999", "!line 3|limit"),
        ("1e-999999999", "!line 3|limit"),
    ] {
        matrices(&[("", &market(&format!("array real general\n1 1\n{token}\n")), expected)]);
    }
}

#[test]
fn a_value_may_be_longer_than_a_name() {
    let digits: String = (0..70_001u32).map(|place| char::from(b'1' + (place % 7) as u8)).collect();
    let value = Rational::from(digits.parse::<num_bigint::BigInt>().unwrap());
    let file = format!("a b {digits}\n");
    let mut graph = RationalGraph::default();
    assert!(Reader::new(file.as_bytes(), &Options::default()).next_rational_graph(&mut graph).unwrap());
    assert!(graph.edges().eq([(0, 1, value)]));
    graphs(&[("", &format!("a b {}\n", "7".repeat(Rational::MAX_DIGITS + 1)), "!line 1|limit")]);
}

#[test]
fn graphs_in_every_format() {
    let nodes = "node [ id 1 ] node [ id 2 ] node [ id 3 ]";
    for file in [
        "a b 0.5\nb c 1/3\n",
        "source;target;weight\na;b;0,5\nb;c;1/3\n",
        "a b {'weight': Decimal('0.5')}\nb c {'weight': Fraction(1, 3), 'x': 1}\n",
        "a 1\nb {'weight': np.float64(0.5)}\nb 1\nc {'weight': Fraction(1, 3)}\nc 0\n",
        "p edge 3 2\ne 1 2 .5\ne 2 3 1/3\n",
        "3 2 001\n2 0.5\n1 1/2 3 1/3\n2 2/6\n",
        "graph { edge [weight=0.5]; a -- b; b -- c [weight=\"1/3\"] }",
        &format!("graph [ {nodes} edge [ source 1 target 2 weight 5.E-1 ] edge [ source 2 target 3 value \"1/3\" ] ]"),
    ] {
        graphs(&[("--strict", file, "3: 0-1*0.5 1-2*1/3"), ("--pattern", file, "3: 0-1*1 1-2*1")]);
    }
    graphs(&[
        ("--format edgelist", "[(5, 7, 0.5), (7, 9, 1/3)]", "3: 0-1*0.5 1-2*1/3"),
        ("--format edgelist", "[(5, 0.25, 0.5)]", "!vertex|0.25"),
        ("", "graph {\na -- b [weight=1,5] }", "!line 2|after a point"),
        ("", "graph { a -- b [weight=1.5,constraint,5=x] }", "2: 0-1*1.5"),
        ("--as adjacency", "[[0, 0.5], [1/2, 0]]", "2: 0-1*0.5"),
        ("--as adjacency", "[[0, 0.5], [1/3, 0]]", "!holds 0.5|holds 1/3"),
        // The second name has the list read again.
        ("", "5 7 0.25\n7 x 0.5\n", "3: 0-1*0.25 1-2*0.5"),
    ]);
}

#[test]
fn matrices_in_every_format() {
    for file in [
        "0.5 0\n-1/3 2\n",
        ",a,b\nx,0.5,0\ny,-1/3,2\n",
        "0,5;0\n-1/3;2\n",
        "[[Decimal('0.50'), 0], [Fraction(-1, 3), Fraction(2, 1)]]",
        "[[Fraction(1, 2) 0]\n [Fraction(-1, 3) 2]]",
        "Matrix([[Rational(1, 2), 0], [-1/3, 2]])",
        "{{0.5, 0}, {-1/3, 2.}}",
        "[1/2, 0; -1/3, 2]",
        "[ 1/2 0]\n[-1/3 2]\n",
        "Matrix(Rationals(), 2, 2, [1/2, 0, -1/3, 2])",
        "2 2  1/2 0 -1/3 2",
        "# name: A\n# type: sparse matrix\n# nnz: 3\n# rows: 2\n# columns: 2\n1 1 0.5\n2 1 -1/3\n2 2 2\n",
        &market("coordinate real general\n2 2 3\n2 2 2\n1 1 5e-1\n2 1 -1/3\n"),
    ] {
        matrices(&[("--strict", file, "0.5 0; -1/3 2"), ("--pattern", file, "1 0; 1 1")]);
    }
    matrices(&[
        ("", &market("array real symmetric\n2 2\n0.5\n1.5\n2.5\n"), "0.5 1.5; 1.5 2.5"),
        ("", &market("array real skew-symmetric\n2 2\n0.5\n"), "0 -0.5; 0.5 0"),
        ("--repeats merge", &market("coordinate real skew-symmetric\n2 2 2\n1 2 0.5\n2 1 -1/2\n"), "0 0.5; -0.5 0"),
        ("", &market("coordinate real skew-symmetric\n2 2 2\n1 2 0.5\n2 1 0.5\n"), "!another value"),
        ("", &market("coordinate complex hermitian\n1 1 1\n1 1 1 0\n"), "!complex numbers are not read"),
        ("--pattern", "1e999999999 0/7\n1e-999999999 0.0\n", "1 0; 1 0"),
        ("--pattern", "1 1/0\n1 1\n", "!divides by 0"),
    ]);
}

#[test]
fn fortran_scales_and_implied_points() {
    let file = |format, values| boeing("RUA", &format!("(3I1)   (3I1)   {format}")) + "134\n122\n" + values;
    matrices(&[
        ("", &file("(3D9.2)", " 0.15D+00-0.25-100 0.35E+01\n"), &format!("0.15 0; -0.{}25 3.5", "0".repeat(100))),
        ("", &file("(1P,3E8.1)", "     1.5 1.5E+00    -2.0\n"), "0.15 0; 1.5 -0.2"),
        ("", &file("(-2P,3F6.3)", " 0.015 1.500-0.001\n"), "1.5 0; 150 -0.1"),
        ("", &file("(3F5.3)", "12345   -5  1.5\n"), "12.345 0; -0.005 1.5"),
        ("", &file("(1P,3E7.2)", "    125 125E+1   +125\n"), "0.125 0; 12.5 0.125"),
    ]);
}

#[test]
fn repeats_are_compared_and_added_by_value() {
    let most = i64::MAX;
    graphs(&[
        ("", "a b 0.5\nb a 1/2\n", "2: 0-1*0.5"),
        ("--repeats merge", "a b 0.5\na b 0.25\n", "!another value"),
        ("--repeats parallel", "a b 0.5\na b 0.25\n", "2: 0-1*0.5 0-1*0.25"),
    ]);
    matrices(&[
        ("--repeats parallel", "a b 1/2\na b 1/3\n", "0 5/6; 5/6 0"),
        ("--repeats parallel --bipartite", "a x 0.5\na x -1/2\na y 0.5\na y 0.5\n", "0 1"),
        ("--repeats parallel --directed yes", &format!("a a {most}\na a {most}\n"), "18446744073709551614"),
    ]);
}

#[test]
fn integers_that_look_like_codes_stay_themselves() {
    let (least, most) = (i64::MIN, i64::MAX);
    let skew = |value| market(&format!("array real skew-symmetric\n3 3\n0.5\n{value}\n0\n"));
    matrices(&[
        ("", &format!("0.5 {least}\n{} 1/3\n", least + 1), &format!("0.5 {least}; {} 1/3", least + 1)),
        ("", &skew(most), &format!("0 -0.5 -{most}; 0.5 0 0; {most} 0 0")),
        ("", &skew(least), &format!("0 -0.5 9223372036854775808; 0.5 0 0; {least} 0 0")),
        ("--repeats parallel --bipartite", &format!("a x 0.5\na y {0}\na y {0}\n", least / 2), &format!("0.5 {least}")),
    ]);
    graphs(&[("--format edgelist", &format!("[[{least}, 1, 0.5], [{}, 1, 2]]", least + 1), "3: 0-1*0.5 2-1*2")]);
    let file = format!("{} {least}\n1 1\n", least + 1);
    let read = Reader::new(file.as_bytes(), &Options::default()).next_rational_matrix(Purpose::Permanent);
    assert_eq!(read.unwrap().unwrap().as_integers(), Ok(&Matrix::from_dense(2, 2, &[least + 1, least, 1, 1]).unwrap()));
}

#[test]
fn each_item_of_a_stream_has_its_own_values() {
    let file = ["0.5", "1/3", "7", "8", "0.25"].map(|weight| format!("p edge 2 1\ne 1 2 {weight}\n")).concat();
    let (mut reader, mut graph) = (Reader::new(file.as_bytes(), &Options::default()), RationalGraph::default());
    for weight in ["0.5", "1/3", "7"] {
        assert!(reader.next_rational_graph(&mut graph).unwrap());
        assert_eq!(show_rational_graph(&graph), format!("2: 0-1*{weight}"));
        assert_eq!(graph.as_integers().is_ok(), weight == "7");
    }
    assert!(reader.next_graph(&mut Graph::default()).unwrap());
    assert!(reader.next_graph(&mut Graph::default()).unwrap_err().to_string().contains("\"0.25\" is not a whole"));

    let mut reader = Reader::new(&b"a b 0.5\n"[..], &Options::default());
    assert!(reader.next_rational_graph(&mut graph).unwrap() && !reader.next_rational_graph(&mut graph).unwrap());
    assert_eq!(show_rational_graph(&graph), "2: 0-1*0.5");
    let mut reader = Reader::new(&b"p edge 1 1\ne 1 1 0.5\n"[..], &options("--bipartite"));
    assert!(reader.next_rational_graph(&mut graph).is_err());
    assert_eq!(show_rational_graph(&graph), "0:");
}

#[test]
fn points_and_commas_that_could_mean_two_things() {
    matrices(&[
        ("", "1.500 2\n3 4\n", "!line 1|thousands"),
        ("", "7;1.125\n3;4\n", "!line 1|thousands"),
        ("", "7,1.500\n3,4\n", "!line 1|thousands"),
        ("", "7,1.125\n3,4\n", "7 1.125; 3 4"),
        ("--strict", "7,1.125\n3,4\n", "!thousands"),
        ("--strict", "1.125 0\n0 1.500\n", "!thousands"),
        ("--strict", "1.125;2.250\n3.000;1.500\n", "!thousands"),
        ("--strict", "1.125 2.250\n3.000 1.500\n", "1.125 2.25; 3 1.5"),
        ("--strict", "0.5 1.125\n3 4\n", "0.5 1.125; 3 4"),
        ("--strict", "0.125 1.500\n3 4\n", "0.125 1.5; 3 4"),
        ("--strict", "1.5000 2\n3 4\n", "1.5 2; 3 4"),
        ("--strict", "[[1.500, 2], [3, 4]]", "1.5 2; 3 4"),
        ("", "1.500;2,5\n0,5;1,5\n", "!line 1|one mark"),
        ("", "7;1,500\n3;4\n", "!line 1|1,500"),
        ("", "7;8\n3;1,500\n", "!line 2|1,500|thousands"),
        ("", "7 8\n0,5 1,500\n", "!line 2|1,500|thousands"),
        ("--strict", "0,5;-1,125\n1234,567;4,5\n", "0.5 -1.125; 1234.567 4.5"),
        ("--strict", "1,125;2,250\n0,5;3,375\n", "1.125 2.25; 0.5 3.375"),
        ("--strict", ";a;b\nx;0,5;1\ny;1,125;2,250\n", "0.5 1; 1.125 2.25"),
        ("", "1,125;2,250\n4,500;3,375\n", "!line 1|thousands"),
        ("--strict", "2,052;0,0\n0,0;7,741\n", "2.052 0; 0 7.741"),
        ("", "2,052;0,0\n0.5;7,741\n", "!one mark"),
        ("--strict --pattern", "0,5;1,125\n0;1,000\n", "1 1; 0 1"),
        ("--pattern", "7 8\n0,5 1,500\n", "!line 2|1,500"),
        ("--strict", "1,2;3,4\n", "!part two numbers"),
        ("--strict", "1,0;0,1\n", "!part two numbers"),
        ("--strict", "1,2 3,4\n5,6 7,8\n", "!part two numbers"),
        ("", "1,000.5\n2,500.5\n", "!line 1|leading 0"),
        ("--format dense", "1 1/2\t2\n1 1/3\t3\n", "!1 1/2"),
    ]);
}

#[test]
fn coordinates_are_no_graph() {
    let points = |form: &str| {
        let line = |i: usize| form.replace('i', &(i + 1).to_string()).replace('x', &format!("{}.5", 3 * i % 7));
        (0..5).map(line).collect::<String>()
    };
    for form in ["x x\n", "x x x\n", "i x x\n", "pi x x\n", "pi,-i,x\n", "i x x x\n", "C x x x\n", "pi x 1e-i\n"] {
        graphs(&[("", &points(form), "!--format dense"), ("", &format!("# points\n{}", points(form)), "!--format")]);
    }
    graphs(&[
        ("--bipartite", &points("x x x\n"), "!coordinate"),
        ("", &format!("name,x,y\n{}", points("pi,x,x\n")), "!\"y\""),
        ("", &format!("NAME: five\nNODE_COORD_SECTION\n{}", points("i x x\n")), "!TSPLIB"),
        ("", &format!("x,y,value\n{}", points("x,i,x\n")), "!coordinate"),
        ("", &format!("# lat lon weight\n{}", points("x i x\n")), "!coordinate"),
        ("", &format!("u,v,w\n{}", points("x,i,x\n")), "!coordinate"),
        ("--strict", "u,v,weight\n-1,1/2,0.5\n", "2: 0-1*0.5"),
        ("points.edges", "x,y,value\n1.1,1.2,0.5\n", "2: 0-1*0.5"),
        ("--format edgelist", "a 0.5 1.5\n", "2: 0-1*1.5"),
        ("", "source,target,weight\n1.1,1.10,0.5\n", "2: 0-1*0.5"),
        ("", "1/1 1/2\n1/2 2/4\n2/4 2/2\n", "4: 0-1*1 1-2*1 2-3*1"),
    ]);
}

#[test]
fn dates_times_and_directions() {
    graphs(&[
        ("--strict", "a b 1/2\nb c 3/4\n", "3: 0-1*0.5 1-2*0.75"),
        ("--strict", "a b 3/4\nb c 10/12\n", "!line 2|dates"),
        ("--strict", "a b 3/2020\n", "!dates"),
        ("--strict", "a b 2019/20\nb c 2020/2021\n", "!dates"),
        ("--strict", "source,target,weight\na,b,10/12\n", "2: 0-1*5/6"),
        ("", "a b 03/04\n", "!date"),
        ("", "a b 1234567890.25\nb c 1234567891\n", "!times|--pattern"),
        ("", "% sym positive\n5 7 0.5 1234567890.25\n", "2: 0-1*0.5"),
        ("", "% asym positive\n5 7 0.5\n", "!--directed"),
    ]);
}

#[test]
fn fractions_that_may_be_labels() {
    let (headed, indexed) = ("0.1,0.2,0.3\n7,8,9\n4,5,6\n9,8,7\n", "0.5,7,8,9\n1,4,5,6\n1.5,9,8,7\n");
    matrices(&[
        ("", headed, "!line 1|--header"),
        ("--header yes", headed, "7 8 9; 4 5 6; 9 8 7"),
        ("--header no", headed, "0.1 0.2 0.3; 7 8 9; 4 5 6; 9 8 7"),
        ("", &format!("-1,-0.5,0,1e1\n{}", "0.5,0.5,0.5,0.5\n".repeat(4)), "!line 1|--header"),
        ("", indexed, "!--index"),
        ("--index yes", indexed, "7 8 9; 4 5 6; 9 8 7"),
        ("", "date,a,b\n1/2,3,4\n1/3,5,6\n", "!--index"),
        ("--strict", ",1/2,1/3\n1,7.0,8\n2,9,6\n", "7 8; 9 6"),
        ("--strict", ",0.5,1.5\na,7,8\nb,9,6\n", "7 8; 9 6"),
        ("--strict", "0.5,1.5,2.5\n7,8,9\n4,5,6\n", "0.5 1.5 2.5; 7 8 9; 4 5 6"),
    ]);
}

#[test]
fn fractions_that_can_all_be_names_are_names() {
    const NUMBERED: &str = ",1,2,3,4\n1,1/2,1,1,1\n2,1,2,3,1\n3,4,5,6,1\n4,1,1,1,2\n";
    let ports = "1/1 1/2\n1/2 2/1\n2/1 2/2\n";
    graphs(&[
        ("", ports, "4: 0-1*1 1-2*1 2-3*1"),
        ("--strict", ports, "!--format edgelist|--format dense"),
        ("--strict --format edgelist", ports, "4: 0-1*1 1-2*1 2-3*1"),
        ("--strict --format dense", ports, "5: 0-3*1 0-4*0.5 1-3*0.5 1-4*2 2-3*2 2-4*1"),
        ("--bipartite", "1/1 1/2\n2/1 2/2\n", "4: 0-2*1 1-3*1"),
        ("--bipartite --header yes", "X1,X2\n1/1,1/2\n2/1,2/2\n", "4: 0-2*1 1-3*1"),
        ("", "1 1/2 3\n2 3/2 4\n1/2 2 5\n", "4: 0-1*3 2-3*4 1-2*5"),
        ("--pattern", "1 1/2 0.5\n2 3/2 4\n1/2 2 5\n", "4: 0-1*1 2-3*1 1-2*1"),
        ("", "0,5;1,125;3\n1,125;2,5;4\n2,5;0,5;5\n", "3: 0-1*3 1-2*4 2-0*5"),
        // Values that release 0.1.0 did not read leave no reading to keep.
        ("", "1 1/2 1/3\n1/2 1/3 1/4\n", "!--format edgelist|--format dense"),
        ("--pattern", "1 1/2 1/3\n1/2 1/3 1/4\n", "!--format edgelist|--format dense"),
        ("", ",0,1\np,1/2,1/3\nq,1/4,1/5\n", "4: 0-2*0.5 0-3*1/3 1-2*0.25 1-3*0.2"),
    ]);
    let (titled, cornered) = (format!("The ports of a switch\n{ports}"), "1/2,1,2\n1,5,6\n2,7,8\n");
    matrices(&[
        ("", &titled, "0 1 0 0; 1 0 1 0; 0 1 0 1; 0 0 1 0"),
        ("--strict", &titled, "!--format edgelist|--format dense"),
        ("--strict", "1/2,7,3\na,3,0\n", "7 3; 3 0"),
        ("--strict --pattern", "day,a,b\n1/2,0.5,0\nlater,0,2\n", "1 0; 0 1"),
        ("--strict --header yes", "name,1/1,1/2\np,3,4\nq,5,6\n", "3 4; 5 6"),
        ("", cornered, "5 6; 7 8"),
        ("--strict", cornered, "!--header"),
        ("--strict --header no", cornered, "0.5 1 2; 1 5 6; 2 7 8"),
        ("--header yes", "name,mon,tue\nday,1/2,1/3\np,3,4\nq,5,6\n", "3 4; 5 6"),
        ("--strict --header yes", "name,mon,tue\nday,1/2,1/3\np,3,4\nq,5,6\n", "!line 2|second header"),
        // Nobody means these as edges, or their fractions as labels.
        ("", "a,b\n1/2,1/3\n1/4,1/5\n", "0.5 1/3; 0.25 0.2"),
        ("--strict", "a,b\n1/2,1/3\n1/4,1/5\n", "!--format edgelist|--format dense"),
        ("--strict", "1/2 1\n1 3\n", "0.5 1; 1 3"),
        ("--strict", "1/2 2 3\n2 4 5\n3 5 6\n", "0.5 2 3; 2 4 5; 3 5 6"),
        ("--strict --header yes", ",a,b\np,1/2,1/3\nq,5,6\n", "0.5 1/3; 5 6"),
        ("--strict --header yes --index yes", NUMBERED, "0.5 1 1 1; 1 2 3 1; 4 5 6 1; 1 1 1 2"),
        ("--strict --header yes", NUMBERED, "0.5 1 1 1; 1 2 3 1; 4 5 6 1; 1 1 1 2"),
        ("--index yes", ",V1,V2\n1,1/5,6\n2,1,1\n", "0.2 6; 1 1"),
        ("--header yes --index yes", ",1,2\na,5/7,1\nb,5/2,2/3\n", "5/7 1; 2.5 2/3"),
        ("--header yes", "V1;V2\n1;3/2;4\n2;4;3/2\n", "1.5 4; 4 1.5"),
    ]);
}

#[test]
fn complex_and_missing_values_in_a_matrix() {
    for file in ["[[(1+2j), 1], [1, 1]]", "[[1.+2.j 1.+0.j]]", "1+2i,3\n4,5\n", "{{1 + 2 I}}", "{{I, 1}, {1, 1}}"] {
        matrices(&[("", file, "!line 1|complex numbers are not read")]);
    }
    matrices(&[("", "nan 1\n1 1\n", "!line 1"), ("", "0.5 1\n1 -inf\n", "!line 2|finite")]);
}

#[test]
fn what_may_have_been_rounded_has_a_note() {
    for (file, noted) in [
        ("[[0.33333333 0.5]\n [1. 2.]]", true),
        ("tensor([[0.3333, 0.5000],\n [1.0000, 2.0000]])", true),
        ("{{333.333, 1}, {1, 1}}", true),
        ("          [,1] [,2]\n[1,] 0.3333333  0.5\n[2,] 1.0000000  2.0\n", true),
        ("   0.3333   0.5000\n   1.0000   2.0000\n", true),
        ("7 1e30\n7 7\n", true),
        ("7 4.611686018427388E18\n7 0.5\n", true),
        ("[[0.25 0.5]\n [1. 2.]]", false),
        ("[[0.3333333333333333 0.0625]\n [1. 2.]]", false),
        ("[[0.3333, 0.5], [1, 2]]", false),
        ("0.3333,0.5\n7,2\n", false),
        ("7 1000000000000000000000000000000\n7 7\n", false),
    ] {
        let notes = read(file.as_bytes(), Some(Purpose::Permanent), &options("--strict")).unwrap().1;
        assert_eq!(notes.contains("rounded"), noted, "{file}");
    }
    matrices(&[("", "A =\n\nCommon scale factor is 1000\n\n 1.5 2.5\n 3.5 4.5\n", "!line 3|scale factor")]);
}

#[test]
fn long_values_keep_to_the_budget_and_can_be_stopped() {
    struct Stopping<'a>(&'a [u8]);
    impl Source for Stopping<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
            self.0.read(buffer)
        }

        fn poll(&mut self) -> Result<()> {
            Err(Error::TIMED_OUT)
        }
    }
    let lines = |form: fn(usize) -> String| (1..=100).map(form).collect::<String>();
    let (options, mut graph) = (Options { memory: 100_000, ..options("--repeats parallel") }, RationalGraph::default());
    for file in [
        lines(|k| format!("a b {k}e4000\n")),
        format!("p edge 2 100\n{}", lines(|k| format!("e 1 2 {k}e4000\n"))),
        // Only the sums are many.
        lines(|k| format!("a x{k} 1e4000\na x{k} {k}\n")),
    ] {
        let read = Reader::new(file.as_bytes(), &options).next_rational_matrix(Purpose::Permanent);
        assert_eq!(read.unwrap_err().kind(), ErrorKind::Budget);
        let unlimited = Options { memory: usize::MAX, ..options.clone() };
        assert_eq!(
            Reader::new(Stopping(file.as_bytes()), &unlimited).next_rational_graph(&mut graph),
            Err(Error::TIMED_OUT)
        );
    }
}
