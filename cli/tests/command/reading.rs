//! Notes, and the options that they name, as they are typed.

use super::*;

/// The options in a message, each with its value.
fn offered(message: &str) -> Vec<String> {
    let words: Vec<_> = message.split([' ', ',', ';', '\n']).collect();
    let takes_value = |option: &str| ["--format", "--as", "--header", "--index", "--repeats"].contains(&option);
    let option = |pair: &[&str]| if takes_value(pair[0]) { pair.join(" ") } else { pair[0].to_owned() };
    words.windows(2).filter(|pair| pair[0].starts_with("--")).map(option).collect()
}

#[test]
fn each_option_in_a_message_leads_to_the_value_of_its_reading() {
    for (verb, file, kept, values) in [
        ("count", "0,1\n1,2\n2,3\n3,4\n4,1\n", "0\n", &["2", "0"][..]),
        ("permanent", "0,1,1\n1,1,1\n", "4\n", &["2", "4"]),
        ("permanent", "% asym unweighted\n1 2\n2 3\n3 4\n4 1\n", "4\n", &["1", "4"]),
        ("permanent", "% bip unweighted\n1 1\n1 2\n2 1\n2 2\n", "4\n", &["2", "4"]),
        ("permanent", "digraph { a -> b -> c -> a }", "", &["1", "2"]),
        ("count", "p edge 2 2\ne 1 2\n", "", &["1"]),
    ] {
        let folder = Folder::with(&[("file", file)]);
        let (first, strict) = (folder.run(&format!("{verb} file")), folder.run(&format!("{verb} --strict file")));
        assert_eq!((&*first.stdout, strict.status, offered(&strict.stderr)), (kept, Some(2), offered(&first.stderr)));
        let follow = |option| folder.output(&format!("{verb} --strict {option} file")).trim().to_owned();
        assert_eq!(offered(&first.stderr).iter().map(follow).collect::<Vec<_>>(), values, "{file}");
    }
}

#[test]
fn json_has_the_notes() {
    let outcome = Folder::with(&[("file", "0,1\n1,2\n2,3\n")]).run("count --json file");
    let object: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
    assert!(object["notes"][0].as_str().unwrap().contains("--header yes"), "{object}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_terminal_is_told_how_a_file_without_a_mark_was_read() {
    let folder = Folder::with(&[("bare", "a b\n"), ("marked", "p edge 2 1\ne 1 2\n")]);
    let on_terminal = |file| {
        let line = format!("'{}' count {file}", env!("CARGO_BIN_EXE_permatch"));
        let run = Command::new("script").args(["-qec", &line, "/dev/null"]).current_dir(folder.0.path()).output();
        run.map(|run| String::from_utf8(run.stdout).unwrap().contains("read as "))
    };
    match on_terminal("bare") {
        Ok(told) => assert!(told && !on_terminal("marked").unwrap()),
        Err(cause) => eprintln!("skipped: there is no `script` to make a terminal: {cause}"),
    }
    assert_eq!(folder.output("count bare"), "1\n");
}
