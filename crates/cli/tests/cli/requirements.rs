//! `requirements` and `monitor`.

use serde_json::json;

use crate::support::{Directory, data};

#[test]
fn the_pump_has_three_redundant_requirements() {
    let ended = Directory::new().run(&["requirements", &data("pump.ltl"), "--json"]);
    let report = ended.json();
    assert_eq!((ended.status, &report["verdict"]), (0, &json!("consistent")));
    assert_eq!(report["redundant"][0], json!({ "name": "R21", "implied_by": ["R06", "R07"] }));
    assert_eq!(report["redundant"].as_array().unwrap().len(), 3);
    assert_eq!(report["vacuous"], json!([{ "name": "R25", "never": "prime & bolus" }]));
}

#[test]
fn a_conflict_is_named_and_a_missing_controller_explained() {
    let directory = Directory::new();
    directory.write("tank.txt", "low: G(level <= 3)\nother: G F a\nhigh: F(level > 4.5)\n");
    let ended = directory.run(&["requirements", "tank.txt"]);
    assert_eq!(ended.answer(), (1, "inconsistent: low and high cannot hold together.\n"));
    directory.write("door.ltl", "open: G(call -> Open)\nshut: G(Fire -> !Open)\n");
    let report = directory
        .run(&["requirements", "door.ltl", "--outputs=Open", "--inputs=call,Fire", "--json"])
        .json();
    assert_eq!(
        [&report["realizable"], &report["blamed"]],
        [&json!(false), &json!(["open", "shut"])]
    );
}

#[test]
fn a_log_comes_from_a_file_or_a_pipe_and_its_header_names_the_signals() {
    let (directory, log) = (Directory::new(), "Fail;ok\n0;1\n1;0\n");
    directory.write("r.ltl", "safe: G !Fail\nlive: G F ok\n").write("log.csv", log);
    let ended = directory.run(&["monitor", "r.ltl", "log.csv", "--json"]);
    let expected = json!([
        { "name": "safe", "verdict": "violated", "row": 2, "values": { "Fail": "1" } },
        { "name": "live", "verdict": "pending" },
    ]);
    assert_eq!(
        (ended.answer().0, ended.json()),
        (1, json!({ "rows": 2, "requirements": expected }))
    );
    let piped = directory.pipe(&["monitor", "r.ltl"], log);
    assert_eq!(
        (piped.status, piped.stderr.as_str()),
        (1, "note: safe: violated at row 2, where Fail = 1\n")
    );
    directory.write("log.csv", format!("{log}0;?\n"));
    directory.run(&["monitor", "r.ltl", "log.csv"]).assert_refused("log.csv: row 3, column `ok`");
}

#[test]
fn what_the_checker_cannot_read_gets_no_certificate() {
    for (premise, conclusion, cause) in
        [("ltl:G H a", "ltl:G a", "past operators"), ("ltl:x < 1", "ltl:x < 2", "comparisons")]
    {
        Directory::new()
            .run(&["include", premise, conclusion, "--certificate", "proof"])
            .assert_refused(cause);
    }
}
