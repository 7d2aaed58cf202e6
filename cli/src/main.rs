//! The `permatch` command.
#![forbid(unsafe_code)]

mod arguments;
mod budget;
mod cuts;
mod failure;
mod input;
mod merge;
mod output;
mod render;
mod stream;
mod task;
mod units;
mod watch;

use clap::{CommandFactory, Parser};
use permatch::{Error, ErrorKind};

use arguments::{Arguments, Verb};
use failure::Failure;

fn main() {
    // A panic on any thread ends the run as an internal failure, so that no other thread waits for it.
    std::panic::set_hook(Box::new(|panic| {
        Failure::from(Error::with_message(ErrorKind::Internal, format!("internal error: {panic}"))).exit()
    }));
    let arguments = Arguments::parse();
    if let Err(failure) = run(&arguments).and_then(|()| output::flush()) {
        failure.exit();
    }
}

fn run(arguments: &Arguments) -> Result<(), Failure> {
    arguments.check()?;
    match &arguments.verb {
        Verb::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(*shell, &mut Arguments::command(), "permatch", &mut script);
            output::write(&script)
        }
        Verb::Merge { files, .. } => {
            watch::start(&arguments.run)?;
            merge::run(arguments, files)
        }
        _ => {
            watch::start(&arguments.run)?;
            stream::answer_all(arguments)
        }
    }
}
