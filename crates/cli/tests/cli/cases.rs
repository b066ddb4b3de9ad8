//! Small pairs with known answers. The cases each exercise one corner of a format; the traps each
//! catch one plausible mistake in the Ramsey search.

use std::fs;
use std::path::Path;

use omegakit::inclusion::{self, Algorithm, Config, Optimisation, Order};
use omegakit::{Budget, parse};

use crate::support::{Directory, data, table};

struct Case {
    name: String,
    files: [String; 2],
    verdict: String,
}

impl Case {
    fn new(folder: &str, name: &str, verdict: &str) -> Self {
        let file = |side: &str| {
            let paths =
                ["hoa", "ba"].map(|ending| data(&format!("{folder}/{name}.{side}.{ending}")));
            paths.into_iter().find(|path| Path::new(path).exists()).expect(name)
        };
        Self { name: name.to_owned(), files: ["A", "B"].map(file), verdict: verdict.to_owned() }
    }

    /// Checks the verdict under both engines, and replays the counterexample with `accepts`.
    fn check(&self, directory: &Directory) {
        let Self { name, files: [a, b], verdict } = self;
        for engine in ["auto", "ramsey"] {
            let ended = directory.run(&["include", a, b, "--engine", engine]);
            match verdict.as_str() {
                "error" => ended.assert_refused(name),
                "included" => assert_eq!(ended.verdict(), (0, "included\n"), "{name}, {engine}"),
                "not-included" => {
                    let (status, text) = ended.answer();
                    assert_eq!(status, 1, "{name}, {engine}");
                    let word = text.strip_prefix("not included\ncounterexample: ").expect(name);
                    let replays = [a, b].map(|file| directory.run(&["accepts", file, word]).stdout);
                    assert_eq!(replays, ["accepted\n", "rejected\n"], "{name}, {engine}: {word}");
                }
                other => panic!("{name} has the unknown verdict {other}"),
            }
        }
        if verdict == "included" {
            let ended = directory.run(&["include", a, b, "--certificate", "proof"]);
            assert_eq!(ended.status, 0, "{name}");
            let [a, b] = [a, b].map(|path| fs::read(path).unwrap());
            let question = omegakit_checker::Question::Inclusion(&a, &b);
            assert_eq!(
                omegakit_checker::check(question, directory.read("proof").as_bytes()),
                Ok(()),
                "{name}"
            );
        }
    }
}

fn traps() -> Vec<Case> {
    let rows =
        table("traps/simulation/expected.tsv").into_iter().filter(|row| row[1] == "inclusion");
    let verdict = |row: &[String]| row[2].split(',').next().unwrap().to_owned();
    let traps =
        Vec::from_iter(rows.map(|row| Case::new("traps/simulation", &row[0], &verdict(&row))));
    assert!(!traps.is_empty());
    traps
}

#[test]
fn format_cases() {
    let (rows, directory) = (table("cases/expected.tsv"), Directory::new());
    assert!(!rows.is_empty());
    for row in &rows {
        Case::new("cases", &row[0], &row[1]).check(&directory);
    }
}

#[test]
fn inclusion_traps() {
    let directory = Directory::new();
    traps().iter().for_each(|trap| trap.check(&directory));
}

/// Preprocessing settles most traps before the search can fall into them.
#[test]
fn inclusion_traps_without_preprocessing() {
    use Optimisation::{ConditionC, DeadStates, Pruning, Quotienting, SimulationProofs};
    let search = [DeadStates, Quotienting, Pruning, SimulationProofs]
        .into_iter()
        .fold(Config::default().algorithm(Algorithm::Ramsey), |config, part| {
            config.optimisation(part, false)
        });
    for Case { name, files, verdict } in traps() {
        let [a, b] = files.map(|file| parse(fs::read(file).unwrap()).unwrap());
        for order in [Order::BreadthFirst, Order::DepthFirst, Order::SmallestFirst] {
            for uses_condition_c in [true, false] {
                let config = search.clone().order(order).optimisation(ConditionC, uses_condition_c);
                let outcome = inclusion::check(&a, &b, &config, &Budget::unlimited()).expect(&name);
                assert_eq!(outcome.holds(), verdict == "included", "{name}, {config:?}");
                if let Some(word) = outcome.counterexample() {
                    assert_eq!([a.accepts(word), b.accepts(word)], [Ok(true), Ok(false)], "{name}");
                }
            }
        }
    }
}
