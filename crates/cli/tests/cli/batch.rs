//! `include --batch`.

use serde_json::Value;

use crate::support::{Directory, ONLY_A};

fn batch(directory: &Directory, list: &str, flags: &[&str]) -> (i32, Vec<Value>) {
    let ended = directory.pipe(&[&["include", "--batch", "-"], flags].concat(), list);
    let (status, text) = ended.answer();
    (status, text.lines().map(|line| serde_json::from_str(line).unwrap()).collect())
}

fn verdicts(lines: &[Value]) -> Vec<&str> {
    lines.iter().map(|line| line["verdict"].as_str().unwrap()).collect()
}

#[test]
fn a_bad_pair_does_not_stop_the_others() {
    let directory = Directory::new();
    directory.write("with blank.ba", ONLY_A);
    let list =
        "# pairs\na.ba a.ba\nmissing.ba a.ba\n\na.ba\na.ba always.hoa\nab.ba\twith blank.ba\r\n";
    let (status, lines) = batch(&directory, list, &[]);
    assert_eq!(status, 2);
    assert_eq!(verdicts(&lines), ["included", "error", "error", "error", "not-included"]);
    assert!(lines[1]["error"].as_str().unwrap().starts_with("missing.ba: "));
    assert_eq!(lines[2]["error"], "<stdin>:5: expected two paths, found 1");
    assert_eq!([&lines[4]["a"], &lines[4]["b"]], ["ab.ba", "with blank.ba"]);
    assert_eq!(lines[4]["counterexample"]["text"], "a; cycle{b}");
}

#[test]
fn results_keep_the_order_of_the_list_on_any_number_of_threads() {
    let (directory, list) = (Directory::new(), "a.ba a.ba\nab.ba a.ba\n".repeat(20));
    let (status, lines) = batch(&directory, &list, &["--threads", "1"]);
    assert_eq!((status, verdicts(&lines)), (1, ["included", "not-included"].repeat(20)));
    assert_eq!(batch(&directory, &list, &["--threads", "4"]), (status, lines));
}

#[test]
fn limits_apply_to_each_pair() {
    let (directory, list) = (Directory::new(), "a.ba a.ba\n".repeat(2));
    assert_eq!(batch(&directory, &list, &["--timeout", "600"]).0, 0);
    let (status, lines) = batch(&directory, &list, &["--timeout", "0"]);
    assert_eq!((status, verdicts(&lines)), (3, vec!["unknown"; 2]));
}
