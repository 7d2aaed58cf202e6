//! Edge lists.

use super::*;

const PATH: &str = "4: 0-1 1-2 2-3";
const WEIGHTED: &str = "4: 0-1*2 1-2 2-3*-7";

#[track_caller]
fn all_read_as(expected: &str, files: &[&str]) {
    graphs(&files.iter().map(|file| ("", *file, expected)).collect::<Vec<_>>());
}

#[test]
fn names_and_separators() {
    all_read_as(
        PATH,
        &[
            "a b\nb c\nc d",
            "c d\nd p\np e\n",
            "1 2 {}\n2 3 {}\n3 4 {}\n",
            "u v\nv w\nw x\n",
            "a A\nA b\nb B\n",
            "a\tb\nb c # middle\nc\td\n",
            "10 20\n20.0 3e1\n30 99999999999\n",
            "1 2\n2 3\n3 123456789012345678901234567890\n",
            "7 07\n07 007\n007 1\n",
            "source a\na b\nb target\n",
            "node1,node2\nnode2,node3\nnode3,node4\n",
            "Ann Lee\tBo\nBo\tCy Young\nCy Young\tDi\n",
            "\"Lee, Ann\" Bo\nBo \"Young, Cy\"\n\"Young, Cy\" Di\n",
            "\"Lee, Ann\",Bo\n\"Bo\" , \"C\ny\"\n\"C\ny\",Di,\n",
            "(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n(1, 1) (1, 0) {}\n",
            "((0, 0), 1) (0, 1)\n(0, 1) (1, 1)\n(1, 1) (1, 0)\n",
            "(0, 0),(0, 1),{}\n(0, 1),(1, 1),{}\n(1, 1),(1, 0),{}\n",
            "a-long-name-1 a-long-name-2\na-long-name-2 a-long-name-3\na-long-name-3 a-long-name-4\n",
        ],
    );
    graphs(&[
        ("--bipartite", "row,column\n0,0\n0,1\n1,1\n", "4: 0-2 0-3 1-3"),
        ("--bipartite", "a b\nb a\n", "4: 0-2 1-3"),
        ("", "Alice Bob\nCarol Dan\n", "4: 0-1 2-3"),
        ("", "node1 node2\nnode3 node4\n", "4: 0-1 2-3"),
        ("", "0,0 0,1\n0,1 1,1\n1,1 1,0\n", "!--format"),
        ("--format edgelist", "0,0 0,1\n0,1 1,1\n1,1 1,0\n", PATH),
    ]);
}

#[test]
fn weights() {
    all_read_as(
        WEIGHTED,
        &[
            "a b 2.0\nb c 1\nc d -7e0\n",
            "a b 2\nb c\nc d -7\n",
            "a b 2,0\nb c 1,0\nc d -7,0\n",
            "Saved in May, version two\na b 2,0\nb c 1,0\nc d -7,0\n",
            "a,b,2 # heavy\nb,c,1\nc,d,-7\n",
            "a b {'weight': 2}\nb c {'x': {'weight': 5}, 'y': \"'weight': 3, }\"}\nc d {'k': 1, 'weight': np.int64(-7)}\n",
            "Source,Target,Type,Id,Label,timeset,Weight\n0,1,Undirected,0,,,2.0\n1,2,Undirected,1,,,1.0\n2,3,Undirected,2,,,-7.0\n",
            "weight;note;target;source\n2;x;b;a\n1;;c;b\n-7;y;d;c\n",
            ",source,target,weight\n0,a,b,2\n1,b,c,1\n2,c,d,-7\n",
            "  source target  weight\n0 a b 2\n1 b c 1\n2 c d -7\n",
            ",0,1,2\n0,a,b,2\n1,b,c,1\n2,c,d,-7\n",
            "   0  1  2\n0  a  b  2\n1  b  c  1\n2  c  d -7\n",
            "\"V1\" \"V2\" \"V3\"\n\"1\" \"a\" \"b\" 2\n\"2\" \"b\" \"c\" 1\n\"3\" \"c\" \"d\" -7\n",
            "# weight source target\n2 1 2\n1 2 3\n-7 3 4\n",
            "# id,source,target,weight\n7,1,2,2\n8,2,3,1\n9,3,4,-7\n",
            "atom,bonded,weight\na,b,2\nb,c,1\nc,d,-7\n",
        ],
    );
    graphs(&[
        ("", "a b 0\nb c 1\n", "3: 1-2"),
        ("--pattern", "a b 0.0\nb c 0.25\n", "3: 1-2"),
        ("", "a b 1\nb c 0.25\n", "!line 2|--pattern"),
        ("", "a b {'weight': 0.5}\n", "!line 1|--pattern"),
        ("", "a,b,2\nb,c,\n", "!line 2|missing"),
        ("", "a,b,NaN\nb,c,1\n", "!line 1|NaN"),
        ("", "a b oops\nb c 1\n", "!line 1|oops"),
        ("", "source,target,year\na,b,2020\n", "2: 0-1"),
        ("", "source,target,length\na,b,3\n", "!line 2|length|--pattern"),
        ("--pattern", "source,target,length\na,b,3\n", "2: 0-1"),
        ("", "source,target,weight,count\na,b,3,4\n", "!line 1|rename"),
    ]);
    assert!(notes("a b 2\nb c\n").contains("line 2"));
}

#[test]
fn titles_and_headers() {
    all_read_as(
        PATH,
        &[
            "FROM , TO \na,b\nb,c\nc,d\n",
            "My graph\n\nsource target\na b\nb c\nc d\n",
            "Report,,\nExported,2024-05-01\n,,\nNode 1,Node 2\na,b\nb,c\nc,d\n",
            "A path on four vertices\na b\nb c\nc d\n",
            "Saved in May, version two\n(0, 0) (0, 1)\n(0, 1) (1, 1)\n(1, 1) (1, 0)\n",
            "Friends\na,b\nb,c\nc,d\n",
            "My graph\n1 2\n2 3\n3 4\n",
            "Carbon chain\na b {}\nb c {}\nc d {}\n",
            "a,b\n1,2\n2,3\n3,4\n",
            "u v\n1 2\n2 3\n3 4\n",
            "worker,job\na,b\nb,c\nc,d\n",
        ],
    );
    let unknown = "Buyer,Seller\na,b\nb,c\nc,d\n";
    graphs(&[
        ("", unknown, "!line 1|--header yes|--header no"),
        ("--header yes", unknown, PATH),
        ("--header no", unknown, "6: 0-1 2-3 3-4 4-5"),
        ("", "u,v\na,b\nb,c\n", "!line 1|--header"),
        ("", "Prism 1\n1 2\n2 3\n3 4\n", "!line 1|--header"),
        ("", "4 path\n1 2\n2 3\n3 4\n", "!line 1|--header"),
        ("", "Saved in May, version two\na,b\n", "!line 1|--header"),
        ("", "Graph a\na b\nb c\n", "!line 1|--header"),
        ("", "hub 1\nhub 2\n1 2\n2 3\n", "4: 0-1 0-2 1-2 2-3"),
        ("", "x y\na b\nb c\n", "5: 0-1 2-3 3-4"),
        ("--header yes", "0,1\n0,1\n1,2\n2,3\n", PATH),
        ("", "source,target\n", "!no edges"),
        ("", "source,target\n(id),(id)\na,b\n", "!line 2|second header"),
    ]);
    assert!(notes("worker,job\na,b\n").contains("header"));
}

#[test]
fn a_first_line_that_could_be_the_size() {
    let file = "6 3\n1 2\n2 3\n3 4\n";
    graphs(&[
        ("", file, "!line 1|an edge|vertices edges|--header"),
        ("a.edges", file, "!--header"),
        ("--header yes", file, "6: 0-1 1-2 2-3"),
        ("--header no", file, "5: 0-1 2-3 3-1 1-4"),
        ("", "4 3\na b\nb c\nc d\n", "!vertices edges"),
        ("", "4 3\n1 2 5\n2 3 5\n3 4 5\n", "!vertices edges"),
        ("", "3 4\n1 2\n2 1\n2 3\n3 2\n", "!vertices edges"),
        ("", "4 4 3\n1 2 5\n2 3 5\n3 4 5\n", "!rows columns entries"),
        ("", "4\n1 2\n2 3\n3 4\n", "!line 1|--header yes"),
        ("--header yes", "4\n1 2\n2 3\n3 4\n", PATH),
        ("", "1 2\n2 3\n3 4\n", PATH),
        ("--header yes", "4 5\n1 2\n2 3\n3 4\n", "!line 1|5 edges|has 3"),
        ("--header yes", "3 3\n1 2\n2 3\n3 4\n", "!line 1|3 vertices|name 4"),
    ]);
}

#[test]
fn snap_and_konect() {
    graphs(&[
        ("", "# Nodes: 5 Edges: 2\n# FromNodeId\tToNodeId\n0\t1\n1\t2\n", "5: 0-1 1-2"),
        ("", "# Nodes: 2 Edges: 1\n0\t1\n1\t0\n", "2: 0-1"),
        ("", "# Nodes: 3 Edges: 3\n0\t1\n1\t2\n", "!line 1|3 edges|has 2"),
        ("", "% sym positive\n% 2 3 3\n1 2\t5 1200000000\n2 3\t1 1300000000\n", "3: 0-1*5 1-2"),
        ("", "% bip unweighted\n% 2 2 3\n1 1 \n2 1 \n", "5: 0-2 1-2"),
        ("", "% bip unweighted\n1 1\n2 2\n", "4: 0-2 1-3"),
    ]);
}

#[test]
fn what_only_resembles_an_edge_list_is_refused() {
    graphs(&[
        ("", "a b\nb c\nc d\nd a\nb a\n", "!line 5|line 1|--repeats"),
        ("", "0 1 2\n1 3\n2 3\n3\n", "!line 4|--format adjlist"),
        ("", "a b c\nb c\n", "!line 1"),
        ("", "a 1\nb {}\nc 1\n", "!line 2|only one name"),
        ("", "z\na b\nb c\n", "!line 1"),
        ("", "a b\nb,c\nc,d\n", "!line 1"),
        ("", "a b\nb\tc\nc\td\n", "!line 1"),
        ("", "a,b\nb,c\nthe end\n", "!line 3"),
        ("", "a,b\n,c\n", "!line 2|missing"),
        ("", "a b\nb c 1 2\n", "!line 2|4 fields"),
        ("", "1 -> 2\n2 -> 3\n3 -> 4\n4 -> 1\n", "!line 1|arrow"),
        ("", "1 2; 3 4\n", "!--format"),
        ("", "1,2\n2,3\n3,nan\n3,4\n", "!line 3|not a number"),
        ("", "1,2\n2,3\n\u{FF13},4\n4,1\n", "!line 3|digits"),
        ("", "a,#b\n#b,c\n", "!line 2|comment"),
        ("", "a,b\n#N/A,b\n", "!line 2|formula"),
        ("", "a,b\nb,c # last\n", "!line 2|comment"),
        ("", "a Zo\u{E9}\nZoe\u{301} b\n", "!accents"),
        ("", "0 1 2 3\n1 0 2 4\n2 0 1 5\n3 0 4 5\n4 1 3 5\n5 2 3 4\n", "!line 1|--format adjlist"),
        ("", &"7 8 1 1200000000\n".repeat(12), "!line 1|further columns"),
        ("", "1,2\n2,3\n3,4\nTotal,9\n", "!line 4|totals"),
        ("", "row,col,value\n1,2,5\n2,3,5\n", "!line 1|--bipartite|--directed no"),
        ("", "source target\n0 1 5\n1 2 7\n", "!line 2|--index"),
        ("", "{\"nodes\": [], \"links\": []}", "!JSON"),
    ]);
    let mixed = graph(b"a Zo\xC3\xA9\nZo\xE9 b\n", &options("")).unwrap_err();
    assert!(mixed.to_string().contains("one encoding"), "{mixed}");
}

#[test]
fn many_names_stay_apart() {
    for name in [|v| format!("{}", v * 1_000_003u64), |v| format!("v{v}"), |v| format!("vertex-number-{v}")] {
        let file: String = (0..3000).map(|v| format!("{} {}\n", name(v), name(v + 1))).collect();
        assert_eq!(graph(file.as_bytes(), &options("")), Graph::from_edges(3001, (0..3000).map(|v| (v, v + 1))));
    }
}
