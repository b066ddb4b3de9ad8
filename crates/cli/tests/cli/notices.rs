//! Results that could mislead, and what is said about them.

use crate::support::{ALWAYS_P, Directory, data};

#[test]
fn a_yes_for_an_empty_language_says_so() {
    let directory = Directory::new();
    directory.write("stops.ba", "a,p->q\n").write("list", "stops.ba a.ba\n");
    let ended = directory.run(&["include", "stops.ba", "a.ba"]);
    assert!(ended.stdout == "included\n" && ended.stderr.contains("no word"), "{ended:?}");
    assert_eq!(directory.run(&["include", "stops.ba", "a.ba", "--json"]).json()["vacuous"], true);
    assert_eq!(directory.run(&["include", "--batch", "list"]).json()["vacuous"], true);
    assert!(directory.run(&["include", "a.ba", "a.ba", "--json"]).json().get("vacuous").is_none());
}

#[test]
fn letters_that_could_be_misread_get_a_warning() {
    let directory = Directory::new();
    for (file, letter, cause) in [
        (data("reported/hyphen.aut").as_str(), "send-msg", "RABIT"),
        ("always.hoa", "{}", "propositions"),
    ] {
        let ended = directory.run(&["convert", file, "--to", "ba"]);
        assert!(
            ended.status == 0 && ended.stdout.contains(letter) && ended.stderr.contains(cause),
            "{ended:?}"
        );
    }
}

#[test]
fn letters_that_ba_cannot_spell_get_another_format() {
    let (directory, file) = (Directory::new(), data("reported/commas.aut"));
    for command in ["reduce", "convert"] {
        directory.assert_equivalent(&file, &directory.output(&[command, &file]));
    }
    assert!(directory.output(&["complement", &file]).starts_with("HOA:"));
    directory.run(&["reduce", &file, "--to", "ba"]).assert_refused("send(1, 2)");
}

#[test]
fn unused_letters_survive_in_ba() {
    let directory = Directory::new();
    directory.write("all", "a,p->p\nb,p->p\n").write("dead", "p\na,p->p\nb,p->d\np\n");
    directory.write("none", directory.output(&["complement", "all"]));
    directory.assert_equivalent("all", &directory.output(&["complement", "none"]));
    let reduced = directory.output(&["reduce", "dead"]);
    assert_eq!(directory.pipe(&["universal", "-"], &reduced).status, 1);
    assert_eq!(directory.pipe(&["info", "-", "--json"], &reduced).json()["states"], 1);
}

#[test]
fn names_send_no_commands_to_a_terminal_and_can_be_replayed() {
    let directory = Directory::new();
    directory.write("red", ALWAYS_P.replace("\"p\"", "\"a\x1b[31m\""));
    let (answer, picture) = (
        directory.run(&["empty", "red"]).stdout,
        directory.output(&["convert", "red", "--to", "dot"]),
    );
    assert!(!answer.contains('\x1b') && !picture.contains('\x1b'));
    let word = answer.strip_prefix("not empty\ncounterexample: ").unwrap();
    let negated = word.replace("cycle{", "cycle{!");
    assert_eq!(
        [word, &negated].map(|word| directory.run(&["accepts", "red", word]).status),
        [0, 1]
    );
}
