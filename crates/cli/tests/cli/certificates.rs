//! `--certificate`.

use omegakit_checker::{Question, check};

use crate::support::{ANYTHING, Directory, FINITELY_MANY_B};

#[test]
fn a_certificate_is_written_only_for_a_yes() {
    let directory = Directory::new();
    directory.write("few.ba", FINITELY_MANY_B);
    assert_eq!(directory.run(&["include", "few.ba", "a.ba", "--certificate", "proof"]).status, 1);
    directory
        .run(&["include", "a.ba", "few.ba", "--certificate", "missing/proof"])
        .assert_refused("missing/proof");
    assert!(!directory.path("proof").exists());
    for (target, cause) in [("./few.ba", "would overwrite"), ("-", "needs a file")] {
        directory
            .run(&["include", "a.ba", "few.ba", "--certificate", target])
            .assert_refused(cause);
    }

    assert_eq!(
        directory.output(&["equiv", "few.ba", "few.ba", "--certificate", "proof"]),
        "equivalent\n"
    );
    let few = FINITELY_MANY_B.as_bytes();
    assert_eq!(check(Question::Equivalence(few, few), directory.read("proof").as_bytes()), Ok(()));
    assert_eq!(
        directory.pipe(&["universal", "--certificate", "proof"], ANYTHING).answer(),
        (0, "universal\n")
    );
    assert_eq!(
        check(Question::Universality(ANYTHING.as_bytes()), directory.read("proof").as_bytes()),
        Ok(())
    );
}

#[test]
fn a_formula_gets_a_certificate() {
    let directory = Directory::new();
    directory.output(&["include", "always.hoa", "ltl:F p", "--certificate", "proof"]);
    let (system, proof) = (directory.read("always.hoa"), directory.read("proof"));
    let against =
        |formula| check(Question::Inclusion(system.as_bytes(), formula), proof.as_bytes());
    assert!(against(b"ltl:F p").is_ok() && against(b"ltl:F !p").is_err());
}
