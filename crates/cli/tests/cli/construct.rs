//! `complement`, `determinize` and `random`.

use omegakit::{Acceptance, Budget, Parity, parity, parse};

use crate::support::{Directory, FINITELY_MANY_B, data, parsed};

#[test]
fn every_route_gives_the_complement() {
    let directory = Directory::new();
    directory.write("finite.ba", FINITELY_MANY_B);
    directory.write("infinite.ba", "p\na,p->p\nb,p->q\na,q->p\nb,q->q\nq\n");
    for method in ["auto", "rank"] {
        for reduce in ["none", "forward", "mediated"] {
            let complement = |file| {
                directory.output(&["complement", file, "--method", method, "--reduce", reduce])
            };
            directory.assert_equivalent("infinite.ba", &complement("finite.ba"));
            directory.assert_equivalent("nothing.hoa", &complement("anything.hoa"));
            directory.assert_equivalent("anything.hoa", &complement("nothing.hoa"));
        }
    }
}

#[test]
fn the_complement_of_a_universal_ba_file_is_empty() {
    let directory = Directory::new();
    let text = directory.output(&["complement", "a.ba"]);
    assert_eq!(directory.pipe(&["empty", "-"], text).answer(), (0, "empty\n"));
}

#[test]
fn determinisation_gives_a_parity_automaton() {
    let directory = Directory::new();
    let files = ["cases/rabin.A.hoa", "cases/streett.A.hoa", "traps/simulation/aba-example-f1.hoa"]
        .map(data);
    directory.write("random.hoa", crate::support::random_hoa(5, 3));
    for file in
        files.iter().map(String::as_str).chain(["random.hoa", "nothing.hoa", "anything.hoa"])
    {
        let text = directory.output(&["determinize", file]);
        assert_eq!(
            parity::applies_to(&parse(&text).unwrap(), &Budget::unlimited()),
            Ok(true),
            "{file}"
        );
        directory.assert_equivalent(file, &text);
    }
    let text = directory.pipe(&["determinize", "-"], FINITELY_MANY_B).stdout;
    assert!(text.starts_with("HOA: v1") && parsed(&text).state_count() == 1, "{text}");
}

#[test]
fn a_construction_that_blows_up_leaves_no_file() {
    let directory = Directory::new();
    directory.output(&[
        "random", "buchi", "--states", "200", "--td", "1.4", "--ad", "0.2", "-o", "in.hoa",
    ]);
    let files = directory.file_count();
    for command in [&["determinize"][..], &["complement"], &["complement", "--method", "rank"]] {
        for (flag, value, limit) in [("--memory", "8", "memory"), ("--timeout", "0", "time")] {
            let ended =
                directory.run(&[command, &["in.hoa", "-o", "out.hoa", flag, value]].concat());
            assert_eq!(
                (ended.status, ended.stdout.as_str()),
                (3, "unknown\n"),
                "{command:?}: {ended:?}"
            );
            assert!(ended.stderr.contains(limit), "{command:?}: {ended:?}");
            assert_eq!(directory.file_count(), files);
        }
    }
}

#[test]
fn random_output_depends_on_the_seed_alone() {
    let directory = Directory::new();
    for kind in ["tabakov-vardi", "alternating", "parity", "game"] {
        let [one, again, other] = ["1", "1", "2"]
            .map(|seed| directory.output(&["random", kind, "--states", "12", "--seed", seed]));
        assert!(one == again && one != other, "{kind}");
        directory.run(&["random", kind, "--states", "0"]).assert_refused("error");
    }
}

#[test]
fn random_output_has_the_shape_that_was_asked_for() {
    let directory = Directory::new();
    let random = |kind, flags: &[&str]| {
        directory.output(&[&["random", kind, "--states", "10"], flags].concat())
    };
    let buchi = parsed(&random("buchi", &["--letters", "3", "--td", "1.5", "--ad", "0.2"]));
    let accepting = buchi.states().filter(|&state| buchi.state_marks(state) == [0]).count();
    assert_eq!((buchi.state_count(), buchi.edge_count(), accepting), (10, 45, 2));
    assert!(!parsed(&random("buchi", &["--to", "ba"])).alphabet().is_propositional());
    assert!(parsed(&random("alternating", &[])).edges().any(|edge| edge.targets().len() > 1));
    let priorities = parsed(&random("parity", &["--priorities", "6"]));
    assert_eq!(priorities.acceptance(), &Acceptance::parity(Parity::MinEven, 6));
    let game = random("game", &["--priorities", "2", "--degree", "1"]);
    assert!(!game.contains(','));
    let ended = directory.pipe(&["solve", "-", "--solver", "buchi"], game);
    assert_eq!((ended.answer().0, ended.stdout.lines().count()), (0, 11));
    directory.run(&["random", "game", "--states", "3", "--to", "hoa"]).assert_refused("PGSolver");
}
