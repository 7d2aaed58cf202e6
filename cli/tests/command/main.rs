//! The command as its users run it.

#[cfg(unix)]
mod long_runs;
mod reading;
mod signed;
mod streams;
mod values;
mod verbs;
mod verify;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use tempfile::TempDir;

/// A scratch folder to run the command in.
struct Folder(TempDir);

#[derive(Debug)]
struct Outcome {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    fn start(&self, arguments: &str) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_permatch"));
        command.args(arguments.split(' ')).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    }

    fn run(&self, arguments: &str) -> Outcome {
        finish(self.start(arguments))
    }

    fn pipe(&self, input: &str, arguments: &str) -> Outcome {
        let mut child = self.start(arguments);
        let mut stdin = child.stdin.take().unwrap();
        std::thread::scope(|scope| {
            // A run that fails stops reading.
            scope.spawn(move || stdin.write_all(input.as_bytes()).ok());
            finish(child)
        })
    }

    /// The output of a run that succeeds without a word on stderr.
    fn output(&self, arguments: &str) -> String {
        let outcome = self.run(arguments);
        assert_eq!((outcome.status, &*outcome.stderr), (Some(0), ""), "{arguments}");
        outcome.stdout
    }

    fn refuses(&self, arguments: &str, status: i32, words: &[&str]) {
        let outcome = self.run(arguments);
        assert_eq!((outcome.status, &*outcome.stdout), (Some(status), ""), "{arguments}: {outcome:?}");
        assert!(words.iter().all(|word| outcome.stderr.contains(word)), "{arguments}: {outcome:?}");
    }
}

fn finish(child: Child) -> Outcome {
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

/// A seeded matrix of entries from 0 to `top`.
fn random_matrix(order: usize, top: u8) -> String {
    let mut rng = fastrand::Rng::with_seed(order as u64);
    (0..order).map(|_| (0..order).map(|_| rng.u8(0..=top).to_string()).collect::<Vec<_>>().join(" ") + "\n").collect()
}
