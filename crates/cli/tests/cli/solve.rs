//! `solve`.

use serde_json::json;

use crate::support::{Directory, data, table};

/// Even wins 3 by staying, and Odd wins 7 by staying.
const GAME: &str = "3 2 0 3,7 \"home\";\n7 1 1 3,7;\n";
const SOLUTION: &str = "paritysol 7;\n3 0 3;\n7 1 7;\n";

#[test]
fn game_cases() {
    let (rows, directory) = (table("cases/games.tsv"), Directory::new());
    assert!(!rows.is_empty());
    for row in rows {
        let game = data(&format!("cases/{}.pg", row[0]));
        if row[1] == "error" {
            let line = if row[0] == "pg_bad_semicolon" { 2 } else { 3 };
            directory.run(&["solve", &game]).assert_refused(&format!("{}.pg:{line}:", row[0]));
            continue;
        }
        for solver in ["auto", "zielonka", "tangles", "promotion"] {
            let solution = directory.output(&["solve", &game, "--solver", solver]);
            let lines = solution.lines().skip(1).filter_map(|line| line.split_once(' '));
            let even = lines.filter(|(_, rest)| rest.starts_with('0')).map(|(id, _)| id);
            assert_eq!(Vec::from_iter(even).join(" "), row[1], "{}", row[0]);
            let ended = directory.pipe(&["solve", &game, "--check", "-"], &solution);
            assert_eq!(ended.answer(), (0, "valid\n"), "{}", row[0]);
        }
    }
}

#[test]
fn every_solver_prints_both_strategies() {
    let directory = Directory::new();
    for solver in ["auto", "zielonka", "tangles", "promotion", "spm", "buchi"] {
        assert_eq!(
            directory.pipe(&["solve", "-", "--solver", solver], GAME).answer(),
            (0, SOLUTION)
        );
    }
    assert_eq!(directory.pipe(&["solve", "-", "-o", "out.sol"], GAME).answer(), (0, ""));
    assert_eq!(directory.read("out.sol"), SOLUTION);
}

#[test]
fn a_solver_refuses_too_many_priorities() {
    let (directory, game) = (Directory::new(), "0 0 0 1; 1 1 0 2; 2 2 0 3; 3 3 0 0;");
    for solver in ["spm", "buchi"] {
        directory.pipe(&["solve", "-", "--solver", solver], game).assert_refused("the game has 4");
    }
}

#[test]
fn a_wrong_solution_is_told_from_an_unreadable_one() {
    let directory = Directory::new();
    directory.write("game.pg", GAME);
    let check = |solution, flags: &[&str]| {
        directory.pipe(&[&["solve", "game.pg", "--check", "-"], flags].concat(), solution)
    };
    for (solution, vertex) in [("3 0 7; 7 1 7;", 3), ("3 0; 7 1 7;", 3), ("3 0 3; 7 0;", 7)] {
        let ended = check(solution, &[]);
        assert_eq!(ended.answer().0, 1);
        assert!(ended.stdout.starts_with(&format!("not valid\nvertex {vertex}: ")), "{ended:?}");
        assert_eq!(check(solution, &["--json"]).json()["flaw"]["vertex"], vertex);
    }
    check("3 0 3;", &[]).assert_refused("nothing about vertex 7");
}

#[test]
fn json_and_dot_use_the_ids_of_the_file() {
    let directory = Directory::new();
    let expected = json!({ "even": [3], "odd": [7], "strategy": [[3, 3], [7, 7]] });
    assert_eq!(directory.pipe(&["solve", "-", "--json"], GAME).json(), expected);
    let dot = directory.pipe(&["solve", "-", "--to", "dot"], GAME).stdout;
    for part in ["digraph", "home", "#9ecae1", "#fdae6b", "3 -> 3 [penwidth=3]", "3 -> 7\n"] {
        assert!(dot.contains(part), "{part} is not in {dot}");
    }
    assert_eq!(directory.pipe(&["solve", "-", "--to", "dot", "--json"], GAME).json()["game"], dot);
}

#[test]
fn an_automaton_is_no_game() {
    Directory::new().run(&["solve", "always.hoa"]).assert_refused("PGSolver");
}
