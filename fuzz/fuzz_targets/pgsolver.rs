#![no_main]

use omegakit::formats::Game;
use omegakit::games::{self, Config, Objective, Solution};
use omegakit_fuzz::{budget, unless_refused, within_limits};

fn assert_read_back(game: &Game, solution: &Solution) {
    let text = game.solution_to_pgsolver(solution);
    if let Some(again) = within_limits(game.read_solution(text.as_bytes(), &budget())) {
        assert_eq!(&again, solution);
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut parts = bytes.splitn(2, |&byte| byte == b'#');
    let (game, claim) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    let Some(game) = unless_refused(Game::read(game, &budget())) else { return };
    let (arena, text) = (game.arena(), game.to_pgsolver());
    if let Some(again) = within_limits(Game::read(text.as_bytes(), &budget())) {
        assert_eq!((again.arena(), again.start()), (arena, game.start()));
        assert_eq!(again.to_pgsolver(), text);
    }

    let flaw =
        |solution| within_limits(games::verify(arena, &Objective::Parity, solution, &budget()));
    let solved = games::solve(arena, &Objective::Parity, &Config::default(), &budget());
    let Some(solved) = within_limits(solved) else { return };
    assert_read_back(&game, &solved);
    assert_eq!(flaw(&solved).flatten(), None);

    let Some(claim) = unless_refused(game.read_solution(claim, &budget())) else { return };
    assert_read_back(&game, &claim);
    if flaw(&claim) == Some(None) {
        assert!(arena.vertices().all(|vertex| claim.winner(vertex) == solved.winner(vertex)));
    }
});
