//! PGSolver games and solutions, and Aldebaran transition systems.

use std::collections::BTreeSet;

use omegakit_automata_core::{Acceptance, Error, StateId};
use omegakit_formats::{Game, parse, to_hoa};
use omegakit_games::{Config, Objective, VertexId, any_arena, solve};
use omegakit_testkit::support::{config, unlimited};
use proptest::collection::vec;
use proptest::prelude::*;

fn read(text: &str) -> Result<Game, Error> {
    Game::read(text.as_bytes(), &unlimited())
}

#[track_caller]
fn assert_error<T: std::fmt::Debug>(result: Result<T, Error>, line: usize, cause: &str) {
    let Err(Error::Syntax(error)) = result else { panic!("expected {cause:?}, got {result:?}") };
    assert_eq!(error.line(), line, "{error}");
    assert!(error.cause().contains(cause), "{error}");
}

proptest! {
    #![proptest_config(config(500))]

    #[test]
    fn games_round_trip(arena in any_arena(12, u32::MAX >> 1)) {
        let game = read(&Game::from(arena.clone()).to_pgsolver())?;
        prop_assert_eq!(game.arena(), &arena);
    }

    #[test]
    fn ids_names_and_solutions_round_trip(
        arena in any_arena(12, 5), stride in 1..100_000_000u32, rotation in 0..12usize, named: u16,
    ) {
        let id = |vertex: VertexId| vertex.index() as u32 * stride + stride / 2;
        let name = |vertex: VertexId| (named >> vertex.index() & 1 == 1).then(|| format!("é; {vertex},"));
        let mut lines = Vec::from_iter(arena.vertices().map(|vertex| {
            let targets = Vec::from_iter(arena.successors(vertex).map(|next| id(next).to_string()));
            let name = name(vertex).map(|name| format!(" \"{name}\"")).unwrap_or_default();
            let (priority, owner) = (arena.priority(vertex), arena.owner(vertex) as u8);
            format!("{} {priority} {owner} {}{name};", id(vertex), targets.join(" , "))
        }));
        lines.rotate_left(rotation % arena.vertex_count());
        let start = arena.vertices().last();
        let first = read(&format!("parity 0;\r\nstart {};\r\n{}", id(start.unwrap()), lines.join("\r\n")))?;
        for game in [read(&first.to_pgsolver())?, first] {
            prop_assert_eq!((game.arena(), game.start()), (&arena, start));
            for vertex in arena.vertices() {
                prop_assert_eq!((game.id(vertex), game.vertex(id(vertex))), (id(vertex), Some(vertex)));
                prop_assert_eq!(game.name(vertex).map(str::to_owned), name(vertex));
            }
            let solution = solve(&arena, &Objective::Parity, &Config::default(), &unlimited())?;
            let text = game.solution_to_pgsolver(&solution);
            prop_assert_eq!(game.read_solution(text.as_bytes(), &unlimited())?, solution);
        }
    }

    #[test]
    fn damaged_games_are_read_or_refused(edits in vec((0..60usize, "[0-9 ,;\"\né-]{0,12}"), 1..3)) {
        let mut text = Vec::from_iter("parity 2;\nstart 1;\n0 2 0 1,2 \"a\";\n2 10 1 0;\n1 1 1 1,0;".chars());
        for (place, new) in edits {
            let place = place % text.len();
            text.splice(place..=place, new.chars());
        }
        match read(&String::from_iter(text)) {
            Ok(game) => {
                let again = read(&game.to_pgsolver())?;
                prop_assert_eq!(again.arena(), game.arena());
            }
            Err(error) => prop_assert!(matches!(error, Error::Syntax(_)), "{}", error),
        }
    }

    #[test]
    fn transition_systems_are_read(steps in vec((0..5usize, 0..4usize, 0..5usize), 1..12), start in 0..5u32) {
        const LABELS: [(&str, &str); 4] =
            [("i", "i"), ("\"i\"", "i"), ("\"send(1, x)\"", "send(1, x)"), ("\"a->b\"", "a->b")];
        let lines = steps.iter().map(|&(source, label, target)| format!("( {source},{}, {target})\n", LABELS[label].0));
        let automaton = parse(format!("des ({start}, {}, 5)\n{}", steps.len(), String::from_iter(lines)))?;
        prop_assert_eq!((automaton.state_count(), automaton.acceptance()), (5, &Acceptance::all()));
        prop_assert!(automaton.initial_states().eq([StateId::new(start)]));
        let letters = omegakit_testkit::oracle::letters(&[automaton.alphabet()]);
        let found = BTreeSet::from_iter(automaton.edges().map(|edge| {
            let letter = letters.iter().find(|letter| automaton.matches(edge.label(), letter));
            (edge.source().index(), letter.unwrap().name().unwrap(), edge.target().index())
        }));
        let entered = steps.iter().map(|step| step.2).chain([start as usize]);
        let deadlocks = entered.filter(|&state| steps.iter().all(|step| step.0 != state));
        let expected = steps.iter().map(|&(source, label, target)| (source, LABELS[label].1, target));
        let expected = expected.chain(deadlocks.map(|state| (state, "(deadlock)", state)));
        prop_assert_eq!(found, BTreeSet::from_iter(expected));
        prop_assert_eq!(parse(to_hoa(&automaton)?)?.state_count(), 5);
    }
}

#[test]
fn bad_games_name_their_line() {
    for (text, line, cause) in [
        ("", 1, "no game"),
        ("parity 1;\n0 1 0 1;\n1 1 0;\n", 3, "successor"),
        ("0 1 0 0;\n1 1 0 0,;\n", 2, "successor"),
        ("0 1 0 0;\n1 1 0 0,7;\n2 1 0 0;", 2, "vertex 7 is used here but never defined"),
        ("5 1 0 7;\n1 1 0 5;\n", 1, "vertex 7 is used here but never defined"),
        ("parity 0;\nstart 4;\n0 1 0 0;", 2, "vertex 4"),
        ("1 1 0 0;\n0 1 0 0;\n1 1 0 0;", 3, "defined twice"),
        ("0 1 0 0;\n1 1 2 0;", 2, "owner"),
        ("0 1 0 0;\n1 -1 0 0;", 2, "priority"),
        ("0 1 0 0;\n1 1 0 0", 2, ";"),
    ] {
        assert_error(read(text), line, cause);
    }
}

#[test]
fn bad_solutions_name_their_line() {
    let game = read("3 2 0 7; 7 1 1 3,7;").unwrap();
    for (text, line, cause) in [
        ("paritysol 7;\n3 1;\n4 1;", 3, "no vertex 4"),
        ("3 1;\n7 1 9;", 2, "no vertex 9"),
        ("3 1;\n3 1;\n7 1 7;", 2, "listed twice"),
        ("3 1;\n7 2;", 2, "winner"),
        ("paritysol 7;\n3 1;", 2, "nothing about vertex 7"),
    ] {
        assert_error(game.read_solution(text.as_bytes(), &unlimited()), line, cause);
    }
}

#[test]
fn bad_transition_systems_name_their_line() {
    for (text, line, cause) in [
        ("des (0, 1)\n", 1, "expected `des"),
        ("des (2, 0, 2)\n", 1, "out of range"),
        ("des (0, 2, 2)\n(0, a, 1)\n", 1, "declares 2 transitions"),
        ("des (0, 2, 2)\n(0, a, 1)\n\n(1, a, 2)\n", 4, "out of range"),
        ("des (0, 1, 2)\n(0, \"a, 1)\n", 2, "never closed"),
        ("des (0, 1, 2)\n(0, a 1)\n", 2, "expected `(source"),
        ("des (0, 1, 2)\n(0, a, 0 1/2 1)\n", 2, "probabilistic"),
    ] {
        assert_error(parse(text), line, cause);
    }
}

#[test]
fn a_name_may_hold_an_escaped_quote_or_end_in_a_backslash() {
    let text = "parity 1;\n0 2 0 1 \"say \\\"hi\\\"; go\";\n1 2 0 0 \"dir\\\";\n";
    let game = read(text).unwrap();
    let names = [0, 1].map(|id| game.name(game.vertex(id).unwrap()).unwrap());
    assert_eq!((names, game.to_pgsolver().as_str()), (["say \"hi\"; go", "dir\\"], text));
}

#[test]
fn blanks_count_only_in_a_quoted_label() {
    let system = parse("des (0,3,1)\n(0,send (1),0)\n(0,send(1),0)\n(0,\"send (1)\",0)").unwrap();
    assert!(system.alphabet().names().eq(["send(1)", "send (1)"]));
}
