//! What the fuzz targets share: inputs from bytes, answers by brute force, and the properties of every parser.

pub mod brute;
pub mod case;
pub mod draw;
pub mod parser;
#[path = "../../core/tests/exact/search/mod.rs"]
pub mod search;

use permatch::{Error, ErrorKind};

/// What holds of every error: it is no failed consistency check, it is safe to print, and a limit says that it is one.
pub fn check_error(error: &Error) {
    let message = error.to_string();
    assert_ne!(error.kind(), ErrorKind::Internal, "{message}");
    assert!(!message.chars().any(|character| character.is_control() && character != '\n'), "{message:?}");
    assert!(!matches!(error.kind(), ErrorKind::Limit | ErrorKind::Budget) || message.contains("limit"), "{message}");
}
