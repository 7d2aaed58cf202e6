//! Long integers, decimals and fractions, in and out.

use super::*;

const HILBERT: &str = "1 1/2 1/3\n1/2 1/3 1/4\n1/3 1/4 1/5\n";

fn samples() -> Folder {
    Folder::with(&[
        ("hilbert", HILBERT),
        ("square", "a b 0.5\nb c 1.5\nc d 0.25\nd a -2\n"),
        ("long", "18446744073709551616 1\n1 2\n"),
        ("whole", "a b 125\n"),
        ("stream", &["1/3", "4", "0.5"].map(|weight| format!("p edge 2 1\ne 1 2 {weight}\n")).concat()),
    ])
}

#[test]
fn values_print_in_their_simplest_form() {
    let folder = samples();
    for (arguments, expected) in [
        ("permanent hilbert", "647/2160\n"),
        ("count --format dense --verify hilbert", "647/2160\n"),
        ("permanent --mod 7 hilbert", "6\n"),
        ("permanent --pattern hilbert", "6\n"),
        ("count square", "-2.875\n"),
        ("hafnian square", "-2.875\n"),
        ("permanent long", "36893488147419103233\n"),
        ("count --threads 2 stream", "1/3\n4\n0.5\n"),
    ] {
        assert_eq!(folder.output(arguments), expected, "{arguments}");
    }
    assert!(folder.output("explain --for permanent hilbert").contains("3 x 3 with 9 nonzero entries"));
    folder.refuses("permanent --mod 10 hilbert", 2, &["no inverse", "--mod"]);
}

#[test]
fn the_other_verbs_take_only_64_bit_integers() {
    let folder = samples();
    for verb in ["cuts", "cycles", "odd", "explain --for cuts"] {
        folder.refuses(&format!("{verb} square"), 2, &["line 1", "\"0.5\" is not a whole number", "--pattern"]);
    }
    folder.refuses("weights long", 2, &["outside 64 signed bits"]);
}

#[test]
fn digits_round_a_number_and_nothing_else() {
    let folder = samples();
    assert_eq!(folder.output("permanent --digits 5 hilbert"), "2.9954e-1\n");
    assert_eq!(folder.output("count --digits 2 whole"), "1.2e2\n");
    assert_eq!(folder.output("count --digits 1 stream"), "3e-1\n4e0\n5e-1\n");
    let object: serde_json::Value = serde_json::from_str(&folder.output("count --json --digits 3 square")).unwrap();
    assert_eq!((object["result"].as_str(), object["rounded"].as_str()), (Some("-2.875"), Some("-2.88e0")));
    for rest in ["count --mod 7", "count --shard 1/2", "cuts", "weights", "odd", "macwilliams --length 3"] {
        folder.refuses(&format!("--digits 3 {rest} absent"), 2, &["--digits"]);
    }
    folder.refuses("count --digits 0 absent", 2, &["--digits"]);
    folder.write("cuts", folder.output("cuts --shard 1/1 whole"));
    folder.refuses("merge --digits 3 cuts", 2, &["--digits"]);
}

#[test]
fn shards_and_checkpoints_hold_fractions() {
    let folder = samples();
    let shard = |index| folder.output(&format!("permanent --method sieve --shard {index}/2 hilbert"));
    folder.write("shards", shard(1) + &shard(2));
    assert_eq!(folder.output("merge shards"), "647/2160\n");
    let check = "merge --digits 2 --verify --method sieve --for permanent --input";
    assert_eq!(folder.output(&format!("{check} hilbert shards")), "3.0e-1\n");
    folder.write("other", HILBERT.replace("1/5", "1/7"));
    folder.refuses(&format!("{check} other shards"), 2, &["another input"]);
    for _ in 0..2 {
        assert_eq!(folder.output("permanent --checkpoint saved hilbert"), "647/2160\n");
    }
    folder.refuses("permanent --checkpoint saved other", 2, &["another input"]);
}

#[test]
fn long_exponents_meet_a_limit() {
    let many = |exponent| (1..20_000).map(|k| format!("a v{k} {k}e{exponent}\n")).collect::<String>();
    let folder = Folder::with(&[("one", "a b 1e999999999\n"), ("large", &many(9_999)), ("slow", &many(99_999))]);
    folder.refuses("count --memory 1M one", 3, &["line 1", "limit of 1000000 digits"]);
    assert_eq!(folder.output("count --pattern one"), "1\n");
    folder.refuses("count --memory 4M large", 3, &["memory limit", "--memory"]);
    folder.refuses("count --timeout 0.2 slow", 3, &["--timeout"]);
}
