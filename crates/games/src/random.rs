//! Seeded random games.

use omegakit_automata_core::internal::{Csr, Meter, Rng};
use omegakit_automata_core::{Budget, Error, limits};

use crate::{Arena, Player};

/// An arena with uniformly chosen owners, priorities below `priorities`, and from one to
/// `max_degree` successors for each vertex. A seed gives the same arena on every machine.
///
/// # Errors
/// Fails if a figure is zero or too large, or `budget` runs out.
///
/// # Complexity
/// Near-linear in the result.
///
/// ```
/// # use omegakit_automata_core::Budget;
/// let arena = omegakit_games::random_arena(100, 4, 3, 7, &Budget::unlimited())?;
/// assert_eq!(arena.vertex_count(), 100);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn random_arena(
    vertices: usize,
    priorities: u32,
    max_degree: usize,
    seed: u64,
    budget: &Budget,
) -> Result<Arena, Error> {
    let edges = vertices.saturating_mul(max_degree.min(vertices));
    if edges == 0 || priorities == 0 || vertices > limits::STATES || edges > i32::MAX as usize {
        return Err(Error::Invalid(
            "the vertices, priorities and successors must be positive and within the limits".into(),
        ));
    }
    let (mut rng, mut meter, mut successors) = (Rng::new(seed), Meter::new(budget), Csr::default());
    let (mut owners, mut chosen) = (Vec::new(), Vec::new());
    for _ in 0..vertices {
        let degree = 1 + rng.below(max_degree);
        meter.grow::<u64>(2 + degree.min(vertices))?;
        owners.push(*rng.pick(&[Player::Even, Player::Odd]));
        chosen.push(rng.below(priorities as usize) as u32);
        successors.push_row(rng.sample(degree, vertices).into_iter().map(|target| target as u32));
    }
    Ok(crate::arena::arena(owners, chosen, successors))
}
