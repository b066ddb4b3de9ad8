use omegakit_requirements::{Error, Log};
use omegakit_testkit::support::unlimited;

use crate::parsed;

const CLEAN: &str = "time,call,level\n0.5,1,2.5\n1.5,0,3\n2.5,1,3.25\n";

fn failing_row(log: &[u8]) -> Result<(u64, Option<u64>), Error> {
    let mut monitor = parsed("G(call -> level <= 3)").monitor(&unlimited())?;
    let mut log = Log::new(log);
    assert!(log.names()?.iter().all(|it| it != "1"));
    log.feed(&mut monitor, |_| ())?;
    Ok((monitor.rows(), monitor.reports()[0].row()))
}

#[test]
fn a_log_reads_the_same_however_it_was_saved() {
    let utf16 = Vec::from_iter(
        format!("\u{feff}{CLEAN}").replace(',', "\t").encode_utf16().flat_map(u16::to_le_bytes),
    );
    let texts = [
        CLEAN.to_owned(),
        format!("sep=;\r\n{}", CLEAN.replace(',', ";").replace('.', ",").replace('\n', "\r\n")),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', " , ").replace("call", "\"call\""),
        CLEAN.replace(",1,", ",TRUE,").replace(",0,", ",0.0,"),
        format!("\u{feff}Lift 3, \"level\" test\n,,\n\n{CLEAN},,\n\n"),
        CLEAN.replace('\n', ",\n").replace("1.5,", "\n\"a,\nb\","),
        CLEAN.trim_end().to_owned(),
    ];
    let latin = CLEAN.bytes().map(|it| if it == b'm' { 0xb5 } else { it }).collect();
    for log in texts.map(String::into_bytes).into_iter().chain([utf16, latin]) {
        assert_eq!(failing_row(&log), Ok((3, Some(3))), "{}", String::from_utf8_lossy(&log));
    }
}

#[test]
fn a_bad_log_is_an_error_that_names_the_place() {
    for (log, cause) in [
        (CLEAN.replace("level", "Level"), "no column `level`; did you mean `Level`?"),
        (CLEAN.replace("time", "call"), "two columns are named `call`"),
        (
            CLEAN.replace(",0,", ",maybe,"),
            "row 2, column `call`: expected 0, 1, true or false, but found `maybe`",
        ),
        (
            CLEAN.replace(",3\n", "\n"),
            "row 2, column `level`: expected a number, but the cell is empty",
        ),
        (CLEAN.replace("3.25", "3,25"), "row 3 has 4 cells, but the header has 3"),
        (format!("{CLEAN}\"{}", "x".repeat(5 << 20)), "row 4 is longer than 4 MiB"),
        (CLEAN.replace("1.5", "\"5 inch"), "row 2 has a quote that is never closed"),
        ("time,call,level\n".to_owned(), "no rows"),
        ("PK\x03\x04\0".to_owned(), "not a text file"),
        (String::new(), "empty"),
    ] {
        let error = failing_row(log.as_bytes()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
