//! Games for property tests.

use proptest::collection::vec;
use proptest::prelude::*;

use crate::{Arena, Player, VertexId};

/// Arenas of at most `max_vertices` vertices with priorities below `priorities`. They shrink to
/// fewer vertices and edges, and to lower priorities.
pub fn any_arena(max_vertices: usize, priorities: u32) -> impl Strategy<Value = Arena> {
    let most = max_vertices.max(1);
    vec((0..2u32, 0..priorities.max(1), vec(0..4 * most, 1..=3)), 1..=most).prop_map(|seeds| {
        let mut builder = Arena::builder();
        for (owner, priority, targets) in &seeds {
            let source = builder.add_vertex(Player::of_priority(*owner), *priority);
            for target in targets {
                builder.add_edge(source, VertexId((target % seeds.len()) as u32));
            }
        }
        builder.build().expect("every vertex has a successor that exists")
    })
}
