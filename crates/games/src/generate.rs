//! Seeded random games.

use omegakit_automata_core::{Budget, Error, limits, random};
use omegakit_support::{Charge, Charged, Csr, Meter, Rng};

use crate::{Arena, Player};

/// An arena with uniformly chosen owners, priorities and successors. Each vertex has from one to
/// [`max_degree`](random::Config::max_degree) of them. A seed gives the same arena on every machine.
///
/// # Errors
/// Fails if a figure is zero or too large, or `budget` runs out.
///
/// # Complexity
/// Near-linear in the result.
///
/// ```
/// # use omegakit_automata_core::{Budget, random};
/// let arena = omegakit_games::random_arena(&random::Config::new(100, 7), &Budget::unlimited())?;
/// assert_eq!(arena.vertex_count(), 100);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn random_arena(config: &random::Config, budget: &Budget) -> Result<Arena, Error> {
    let (vertices, priorities, max_degree, seed) = config.arena_figures();
    let edges = vertices.saturating_mul(max_degree.min(vertices));
    if edges == 0 || priorities == 0 || vertices > limits::STATES || edges > i32::MAX as usize {
        return Err(Error::Invalid(
            "the vertices, priorities and successors must be positive and within the limits".into(),
        ));
    }
    let (mut rng, mut meter, mut successors) =
        (Rng::new(seed), Meter::new(budget), Charged::<Csr<u32>>::new(budget));
    // The arena adds the predecessors, about half of the most edges.
    let _charge = Charge::of::<u32>(edges / 2 + 3 * vertices, budget)?;
    let (mut owners, mut chosen) = (Vec::new(), Vec::new());
    for _ in 0..vertices {
        let degree = 1 + rng.below(max_degree);
        meter.tick(2 + degree.min(vertices))?;
        owners.push(*rng.pick(&[Player::Even, Player::Odd]));
        chosen.push(rng.below(priorities as usize) as u32);
        successors
            .push_row(rng.sample(degree, vertices).into_iter().map(|target| target as u32))?;
    }
    Ok(crate::arena::arena(owners, chosen, successors.into_inner()))
}
