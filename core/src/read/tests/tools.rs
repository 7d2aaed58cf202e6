//! Files as SciPy, NumPy, pandas, NetworkX and nauty write them. `samples/generate.py` says what each holds.

use std::fs;

use super::streams::all;
use super::*;
use crate::method::Goal;
use crate::testing::{brute_force, problem};

/// The name and bytes of each sample whose name starts so.
fn samples(prefix: &str) -> Vec<(String, Vec<u8>)> {
    let folder = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/src/read/tests/samples")).unwrap();
    let files = folder.flatten().map(|file| (file.file_name().into_string().unwrap(), file.path()));
    let samples: Vec<_> = files
        .filter(|(name, _)| name.starts_with(prefix))
        .map(|(name, path)| (name, fs::read(path).unwrap()))
        .collect();
    assert!(!samples.is_empty());
    samples
}

#[test]
fn matrices_have_their_entries() {
    for (name, file) in samples("matrix-") {
        let read = matrix(&file, Purpose::Permanent, &options(&name)).map(|matrix| show_matrix(&matrix));
        assert_eq!(read.as_deref(), Ok("1 2 0 3; 0 -4 5 1; 6 0 1 1; 1 1 0 7"), "{name}");
    }
}

#[test]
fn graphs_have_their_counts() {
    let kinds = [("prism-", "", 4), ("weighted-", "", 14), ("adjacency-", "--as adjacency --pattern", 4)];
    for (prefix, flags, count) in kinds {
        for (name, file) in samples(prefix) {
            let read = graph(&file, &options(&format!("{flags} {name}"))).unwrap();
            assert_eq!((read.vertex_count(), read.edges().len()), (6, 9), "{name}");
            assert_eq!(brute_force(&problem(Goal::Matchings, read)), [count.into()], "{name}");
        }
    }
}

#[test]
fn incremental_sparse6_gives_the_graphs_it_was_made_from() {
    let read: Vec<_> = samples("cubic").iter().map(|(_, file)| all(&file[..], &options(""))).collect();
    assert_eq!((read.len(), read[0].0.len()), (2, 5));
    assert_eq!(read[0], read[1]);
}

#[test]
fn other_formats_are_refused_by_name() {
    for (name, file) in samples("foreign-") {
        let message = graph(&file, &options(&name)).unwrap_err().to_string();
        assert!(message.contains("is not read"), "{name}: {message}");
    }
}
