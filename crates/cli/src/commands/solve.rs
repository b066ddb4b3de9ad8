//! `solve`.

use omegakit::formats::Game;
use omegakit::games::{self, Algorithm, Config, Objective, Player, Solution};
use serde_json::{Value, json};

use super::verdict::Verdict;
use crate::args::{self, GameTarget, Output, Solve, Target};
use crate::failure::{Failure, Status};
use crate::input;
use crate::session::Session;
use crate::sink::Sink;

pub fn run(
    Solve { game: path, solver, check, to, output }: Solve,
    session: &Session,
) -> Result<Status, Failure> {
    let budget = &session.budget;
    let game = Game::read(&input::bytes(&path, budget)?, budget)
        .map_err(|error| Failure::in_file(&path, error))?;
    let arena = game.arena();
    session.stat(format_args!(
        "game: {} vertices, {} edges",
        arena.vertex_count(),
        arena.edge_count()
    ));
    if let Some(path) = check {
        let solution = game
            .read_solution(&input::bytes(&path, budget)?, budget)
            .map_err(|error| Failure::in_file(&path, error))?;
        let flaw = games::verify(arena, &Objective::Parity, &solution, budget)?;
        let mut verdict = Verdict::new(flaw.is_none(), "valid", "not valid");
        if let Some(flaw) = flaw {
            let (id, cause) = (game.id(flaw.vertex()), flaw.cause());
            verdict.add(
                &format!("vertex {id}: {cause}\n"),
                "flaw",
                json!({ "vertex": id, "cause": cause }),
            );
        }
        return verdict.conclude(session);
    }
    let config = Config::default().algorithm(match solver {
        args::Solver::Auto => Algorithm::Auto,
        args::Solver::Zielonka => Algorithm::Zielonka,
        args::Solver::Spm => Algorithm::SmallProgressMeasures,
        args::Solver::Buchi => Algorithm::Buchi,
        args::Solver::Tangles => Algorithm::TangleLearning,
        args::Solver::Promotion => Algorithm::PriorityPromotion,
    });
    let solution = games::solve(arena, &Objective::Parity, &config, budget)?;
    let output = Output { output, ..Output::default() };
    let is_picture = output.target() == Some(Target::Dot);
    let to = to.unwrap_or(if is_picture { GameTarget::Dot } else { GameTarget::Pgsolver });
    let text = match (to, session.options.json) {
        (GameTarget::Pgsolver, false) => game.solution_to_pgsolver(&solution),
        (GameTarget::Pgsolver, true) => format!("{}\n", solution_json(&game, &solution)),
        (GameTarget::Dot, _) => wrap_game(game.to_dot(Some(&solution)), "dot", session),
    };
    Sink::new(output, session.options.json).conclude(text)
}

/// With `--json`, puts the text of a game in an object.
pub fn wrap_game(text: String, format: &str, session: &Session) -> String {
    if session.options.json {
        format!("{}\n", json!({ "format": format, "game": text }))
    } else {
        text
    }
}

fn solution_json(game: &Game, solution: &Solution) -> Value {
    let region =
        |player: Player| solution.region(player).map(|vertex| game.id(vertex)).collect::<Value>();
    let moves = game
        .arena()
        .vertices()
        .filter_map(|vertex| Some(json!([game.id(vertex), game.id(solution.strategy(vertex)?)])));
    json!({ "even": region(Player::Even), "odd": region(Player::Odd), "strategy": moves.collect::<Value>() })
}
