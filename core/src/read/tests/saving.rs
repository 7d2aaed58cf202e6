//! A file means the same however it has been saved, and however its bytes arrive.

use super::streams::all;
use super::*;

const FILES: [&str; 12] = [
    "graph [\nnode [ id 1 ]\nnode [ id 2 ]\nedge [ source 1 target 2 ]\n]\n",
    "graph {\na -- b [weight=2]\n}\ngraph {\nc\n}\n",
    "1: 2 3\n2: 1\n3: 1\n",
    "4 3\n2 3 4\n1\n1\n1\n",
    "%%MatrixMarket matrix coordinate integer general\n2 2 2\n1 1 5\n2 1 7\n",
    "c two edges\np edge 4 2\ne 1 2\ne 3 4\n",
    "p tw 2 1\n1 2\n",
    ">>graph6<<C~\nA_\n",
    "?\n:Fa@x^\n",
    "source,target,weight\nZo\u{EB},\u{1F600},2\n\u{1F600},b,3\n",
    "\tx\ty\tz\nA\t1\t1\t0\nB\t0\t1\t1\n",
    "{{1, 2},\n {3, 4}}\n",
];

struct Trickle<'a>(&'a [u8]);

impl Source for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize> {
        self.0.read(&mut buffer[..1])
    }
}

fn encodings(text: &str) -> [Vec<u8>; 5] {
    [
        text.into(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect(),
        text.chars().flat_map(|character| u32::from(character).to_be_bytes()).collect(),
    ]
}

#[test]
fn line_ends_blanks_and_encodings() {
    for file in FILES {
        let clean = all(file.as_bytes(), &options(""));
        assert!(clean.1.is_ok() && !clean.0.is_empty(), "{file}");
        let endings =
            ["\r\n", "\r", "  \n", "\n \n", "\r\r\n", "\n# remark\n"].map(|ending| file.replace('\n', ending));
        let wrapped = [file.trim_end().into(), format!("\n\n{file}\x1A"), format!("```text\n{file}```\n")];
        for text in endings.iter().chain(&wrapped).flat_map(|text| [text.clone(), format!("\u{FEFF}{text}")]) {
            for bytes in encodings(&text) {
                assert_eq!(all(&bytes[..], &options("")), clean, "{text:?}");
                assert_eq!(all(Trickle(&bytes), &options("")), clean, "{text:?}");
            }
        }
    }
}

#[test]
fn lines_are_numbered_alike_for_every_ending() {
    for file in ["p edge 2 1\n\ne 1 x\n", "a,\"b\nc\",1\nb,c,x\n", "[[1,\n\nx]]", "A_\n\nA\n"] {
        for ending in ["\n", "\r\n", "\r"] {
            let error = all(Trickle(file.replace('\n', ending).as_bytes()), &options("")).1.unwrap_err();
            assert_eq!(error.line(), Some(3), "{file:?} {error}");
        }
    }
}

#[test]
fn the_encoding_is_reported() {
    for (file, encoding) in [(&b"Zo\xEB b\nb Zo\xE9\n"[..], "a legacy code page"), (b"\xFF\xFEA\0_\0", "UTF-16LE")] {
        let mut reader = Reader::new(file, &options(""));
        assert!(reader.next_graph(&mut Graph::default()).unwrap());
        assert_eq!(reader.reading().encoding(), encoding);
    }
}

#[test]
fn what_is_not_text_is_named() {
    let files: [(&[u8], _); 6] = [
        (b"\x1F\x8B\x08\0", "gzip"),
        (b"PK\x03\x04\x14\0", "workbook"),
        (b"\x93NUMPY\x01\0", "permatch_host::Input"),
        (b"a b\nb c\0\n", "line 2: a NUL"),
        (b"\xFF\xFEA\0_", "cut short"),
        (b"\xFF\xFEa\0 \0\0\xD8b\0", "damaged"),
    ];
    for (file, cause) in files {
        let error = all(Trickle(file), &options("")).1.unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
