//! Formulas as operands, `translate` and `ltl2tgba`.

use crate::support::{Directory, parsed};

#[test]
fn a_formula_stands_wherever_an_automaton_does() {
    let directory = Directory::new();
    directory.write("f.ltl", "\u{feff}# safe\r\nG p\r\n  & F p\r\n");
    for (arguments, status, verdict) in [
        (&["include", "always.hoa", "ltl:G F p"][..], 0, "included"),
        (&["include", "anything.hoa", "ltl:G p"], 1, "not included"),
        (&["include", "ltl:@f.ltl", "always.hoa"], 0, "included"),
        (&["include", "ab.ba", "ltl:a & X G b"], 0, "included"),
        (&["include", "ltl:G a", "a.ba"], 0, "included"),
        (&["equiv", "ltl:p U q", "ltl:q M (p | q)"], 0, "equivalent"),
        (&["empty", "ltl:G F p & F G !p"], 0, "empty"),
        (&["universal", "ltl:G p -> p"], 0, "universal"),
        (&["accepts", "ltl:p U q", "p & !q; cycle{!q}"], 1, "rejected"),
        (&["relation", "forward", "always.hoa", "ltl:true"], 0, "simulated"),
        (&["synthesize", "ltl:G(o <-> X i)", "--outputs", "o"], 1, "unrealizable"),
    ] {
        let ended = directory.run(arguments);
        assert_eq!(
            (ended.answer().0, ended.stdout.lines().next()),
            (status, Some(verdict)),
            "{arguments:?}"
        );
    }
    for arguments in [
        &["reduce", "ltl:G p"][..],
        &["determinize", "ltl:G p"],
        &["complement", "ltl:F !p"],
        &["product", "ltl:p", "ltl:X G p"],
        &["difference", "anything.hoa", "ltl:F !p"],
        &["autfilt", "--product=ltl:G p", "anything.hoa"],
    ] {
        directory.assert_equivalent("always.hoa", &directory.output(arguments));
    }
}

#[cfg(unix)]
#[test]
fn a_file_wins_over_a_formula_of_its_name() {
    let directory = Directory::new();
    directory.write("ltl:true", crate::support::NOTHING);
    assert_eq!(directory.run(&["empty", "ltl:true"]).answer(), (0, "empty\n"));
}

#[test]
fn translate_writes_one_automaton_for_each_formula() {
    let directory = Directory::new();
    directory.write("list", "# patterns\r\nG p\r\n\r\nG F p & G F q\r\n");
    let text = directory.output(&["translate", "F p", "-F", "list"]);
    let last = parsed(&text[text.rfind("HOA:").unwrap()..]);
    assert_eq!(text.matches("--END--").count(), 3);
    assert_eq!(
        (last.state_count(), last.acceptance().sets(), last.is_state_based()),
        (1, 2, false)
    );
}

#[test]
fn a_bad_formula_is_refused_with_its_place() {
    let directory = Directory::new();
    directory.write("list", "G p\n\np Q q\n").write("blank", " \n");
    directory.run(&["translate", "-F", "list"]).assert_refused("list:3:3: expected an operator");
    directory.run(&["empty", "ltl:G(p ->"]).assert_refused("FORMULA:1:7: expected an operand");
    directory.run(&["translate", "p", "q U"]).assert_refused("FORMULA 2:1:4");
    directory.run(&["empty", "ltl:@blank"]).assert_refused("holds no formula");
    directory.run(&["synthesize", "ltl:G p"]).assert_refused("--outputs");
    let impossible = ["translate", "F G p", "--deterministic", "--acceptance", "buchi"];
    directory.run(&impossible).assert_refused("no deterministic Büchi");
}

#[test]
fn only_the_stand_in_cuts_a_doubtful_word() {
    let directory = Directory::new();
    directory.run(&["translate", "F Grant"]).assert_refused("`Grant` may be a name or `G rant`");
    assert!(directory.output(&["ltl2tgba", "F Grant"]).contains("\"rant\""));
}

#[test]
fn a_proposition_that_the_system_lacks_gets_a_note() {
    let ended = Directory::new().run(&["include", "always.hoa", "ltl:G q"]);
    assert!(ended.status == 1 && ended.stderr.contains("`q` is no proposition"), "{ended:?}");
}

#[test]
fn a_list_of_names_may_have_blanks_and_a_name_commas() {
    let directory = Directory::new();
    let machine = ["synthesize", "ltl:F g & F h & F \"i,j\"", "--outputs", "g, h", "--outputs=i,j"];
    assert!(directory.output(&machine).contains("controllable-AP: 0 1 2"));
    let hidden = directory.output(&["project", "ltl:G(p & q & r)", "--hide", "q, r"]);
    directory.assert_equivalent("always.hoa", &hidden);
}

#[test]
fn the_states_of_a_formula_have_a_relation() {
    assert!(!Directory::new().output(&["relation", "forward", "ltl:G(a -> F b)"]).is_empty());
}

#[test]
fn ltl2tgba_serves_the_calls_of_other_tools() {
    let directory = Directory::new();
    for options in [
        &["-S", "--gba"][..],
        &["-S", "-B"],
        &["-D", "-C", "-S", "-pmax even"],
        &["-S", "-D", "-B"],
    ] {
        let fixed = ["ltl2tgba", "--small", "--high", "(F(G(\"p\")))", "-o", "result"];
        assert_eq!(directory.output(&[&fixed, options].concat()), "");
        let result = directory.read("result");
        directory.assert_equivalent("ltl:F G p", &result);
        assert!(parsed(&result).is_state_based() && result.contains("acc-name"), "{result}");
    }
    assert!(directory.output(&["ltl2tgba", "-B", "p & !p"]).contains("Start: 0"));
    let monitor = directory.pipe(&["ltl2tgba", "-M", "-D", "-"], "G p & F q\n");
    directory.assert_equivalent("always.hoa", monitor.answer().1);
    let claim = directory.output(&["ltl2tgba", "--spin", "--negate", "-f", "F \"t & f\""]);
    assert_eq!(
        claim,
        "never {\naccept_claim_init:\n  if\n  :: (!(t & f)) -> goto accept_claim_init\n  fi;\n}\n"
    );
}
