//! How much work each optional step and each turn of a race may take.
//!
//! Work is counted in the steps of a [`Meter`](crate::Meter): `1 << 18` of them take about a millisecond. No
//! row affects a verdict, only the time taken and the size of a result. A row says what it bounds, and
//! what it was tuned on where that is on record. The others are estimates that nobody has swept.
//!
//! After changing a row, run the test `step_counts` of the crate `omegakit`.

/// A number of steps that grows with the size of an input.
#[derive(Clone, Copy, Debug)]
pub struct Allowance {
    least: u64,
    each: u64,
}

impl Allowance {
    /// The steps for an input of this `size`. Each row says what it counts.
    #[must_use]
    pub fn of(self, size: usize) -> u64 {
        self.least.saturating_add(self.each.saturating_mul(size as u64))
    }
}

/// `least` steps, and `each` more for each unit of size.
const fn linear(least: u64, each: u64) -> Allowance {
    Allowance { least, each }
}

// Races

/// The allowances of a task that starts again after each failure, without end. Each is four times the
/// last, so all the failed turns together cost a third of the one that follows.
pub fn back_off(first: u64) -> impl Iterator<Item = u64> {
    std::iter::successors(Some(first.max(1)), |steps| Some(steps.saturating_mul(4)))
}

/// The first slice of a paused rival, for each unit of weight: long enough to repay a switch of threads.
pub const RACE_SLICE: u64 = 1 << 15;
/// Later slices are the work so far divided by this, so that few switches keep the shares about fair.
pub const RACE_SLICES_PER_DOUBLING: u64 = 8;

/// The least work in a loop that repays starting threads for it.
pub const PARALLEL_LOOP: usize = 1 << 17;

// Limits and credit

/// Saving finished work after the deadline, by its edges. Writing an edge back takes about a tenth of
/// its share, unless its label is intricate.
pub const OVERTIME: Allowance = linear(1 << 22, 256);
/// Removing one state in so many earns a [`Credit`](crate::Credit) its whole grant again.
pub const CREDIT_LEAST_GAIN: u64 = 32;
/// A credit saves up at most this many grants.
pub const CREDIT_MOST_GRANTS: u64 = 4;

// Letters and words

/// Splitting labels into letter classes, by the labels. Independent labels make exponentially many
/// classes, and this much work tells.
pub const LETTER_CLASSES: Allowance = linear(1 << 21, 1 << 12);
/// The first turn of exact letter classes and of a sample of letters, by the labels of both automata.
pub const LETTERS_FIRST_TURN: Allowance = linear(1 << 16, 1 << 9);
/// Reading a word lap by lap, by its letters times the edges. Beyond it, the product is the cheaper way.
pub const REPLAY_BY_LAPS: Allowance = linear(0, 16);
/// Shortening a counterexample: a fraction of a millisecond.
pub const SHORTENING: u64 = 20_000;

// Games

/// Zielonka's algorithm before it gets rivals, by vertices and edges. It solves ordinary games in less.
pub const ZIELONKA_ALONE: Allowance = linear(64, 64);
/// The weight of tangle learning beside Zielonka's algorithm, which is by then the worse bet.
pub const TANGLE_WEIGHT: u64 = 2;
/// The weight of priority promotion. One of its steps takes about a third of the time of one of tangle
/// learning, so the two get about equal time.
pub const PROMOTION_WEIGHT: u64 = 3 * TANGLE_WEIGHT;

// Simulations and reductions

/// The simulation game from the initial states. Beyond it the whole relation, which handles a word of
/// pairs at a time, is the better bet. `size` is that of both sides together.
#[must_use]
pub fn simulation_game(size: usize, [rows, columns]: [usize; 2]) -> u64 {
    8 * size as u64 + rows as u64 * columns as u64 / 16
}

/// The first turn of that game, by the same size, where it takes turns with the approximants of simulation.
pub const SIMULATION_FIRST_TURN: Allowance = linear(1 << 22, 8);
/// The weight of the approximants beside the game, whose steps take far more memory.
pub const APPROXIMANTS_WEIGHT: u64 = 16;

/// The approximants of simulation in all, before a matrix with so many rows and columns takes over.
#[must_use]
pub fn sparse_simulation([rows, columns]: [usize; 2]) -> u64 {
    rows as u64 * columns as u64 / 8
}

/// What reduction by simulations may take without a gain: up to a tenth of a second, and some for the `size` of the
/// automaton. Few `states` get less of both, since they leave little to gain however many letters they
/// read. Tuned on the inputs of the manual's page on performance, as are the bounds of the detours.
#[must_use]
pub fn simulation_grant(states: usize, size: usize) -> u64 {
    let states = states as u64;
    (states.pow(2).min(1 << 12) << 13) + (4 * states).min(1 << 8) * size as u64
}

/// What delayed simulation with deep lookahead may take besides, if the middle lookahead left a sparse
/// relation: up to a second. Random automata of 100 `states` need that much, and then lose most of them.
#[must_use]
pub fn delayed_reserve(states: usize) -> u64 {
    (states as u64).pow(2).min(1 << 13) << 16
}

/// A relation is sparse with at most so many pairs for each state.
pub const SPARSE_RELATION: usize = 2;

/// The least that a simulation takes, for its bit for each pair of `states`. With less credit, none starts.
#[must_use]
pub fn least_simulation(states: usize) -> u64 {
    (states as u64).pow(2) / 8
}

/// Beyond so many states, reduction starts with the rules that need no matrix.
pub const LARGE_AUTOMATON: usize = 1 << 11;
/// A rule runs on a large automaton again only once one part in so many of it has gone.
pub const RESTING_PART: usize = 64;
/// The pairs of states that an optional simulation may have, by the states and steps. Each takes a bit in
/// each of about five matrices.
pub const MATRIX_CELLS: Allowance = linear(1 << 25, 1 << 9);
/// The simulation games between all siblings, by the states and steps.
pub const SIBLING_GAMES: Allowance = linear(1 << 20, 64);
/// The first turn of one such game. Nearly all end within it.
pub const SIBLING_FIRST_GAME: u64 = 1 << 10;
/// The pairs of sets of marks that are compared to tell the better from the worse, by the edges.
pub const PAIRS_OF_MARKS: Allowance = linear(1 << 20, 32);
/// The steps that may be added so that better marks can answer worse ones, by the steps without them.
pub const WORSE_MARKS: Allowance = linear(1 << 17, 4);

/// A rule with lookahead or a game starts only with credit for this many forward simulations.
pub const COST_OF_A_GAME: u64 = 8;
/// The lookahead between 1 and the greatest. It finds most of what that does, at a fraction of its cost.
pub const MIDDLE_LOOKAHEAD: usize = 4;

/// The detour through determinisation, after simulations of so many `steps`.
#[must_use]
pub fn determinisation_detour(steps: u64) -> u64 {
    (steps / 2).clamp(1 << 18, 1 << 25)
}

/// The detour through degeneralisation, after simulations of so many `steps`. Without a bound it cost
/// several times the reduction itself on generalised Büchi automata.
#[must_use]
pub fn degeneralisation_detour(steps: u64) -> u64 {
    steps.max(1 << 24)
}

/// One mediated preorder of an alternating automaton: a second or two.
pub const MEDIATED_PREORDER: u64 = 1 << 30;
/// What the reduction of a deterministic parity automaton may take without a gain, by its transitions.
pub const PARITY_GRANT: Allowance = linear(1 << 23, 1 << 8);
/// Most parity methods need language equivalence, so it gets this many grants of its own.
pub const PARITY_GRANTS_FOR_LANGUAGES: u64 = 4;
/// Merges of parity states that only an exact check can justify.
pub const PARITY_TRIALS: u64 = 1 << 19;
/// The first turn of each size in exact minimisation.
pub const EXACT_FIRST_TURN: u64 = 1 << 21;
/// Running the parts of a union of deterministic automata in step, by the edges. It gains only if the result is
/// smaller than the input, so more would be wasted.
pub const UNION_IN_STEP: Allowance = linear(1 << 12, 1 << 7);
/// The reduction for a shape with medium effort, by the edges.
pub const MEDIUM_EFFORT: Allowance = linear(1 << 22, 1 << 9);

/// What a reduction may take without a gain, after a construction of so many `steps`.
#[must_use]
pub fn grant_after(steps: u64) -> u64 {
    (1 << 19) + 2 * steps
}

// Constructions

/// The prime implicants of an acceptance condition.
pub const PRIME_IMPLICANTS: u64 = 1 << 17;
/// The simulation before alternation is removed.
pub const SIMULATION_BEFORE_BREAKPOINTS: u64 = 1 << 28;
/// The simulations before a product with a complement, by the edges of both sides: a larger product
/// repays a better preparation.
pub const SIMULATION_BEFORE_PRODUCT: Allowance = linear(0, 1 << 10);
/// The simulations before determinisation, by the edges.
pub const SIMULATION_BEFORE_DETERMINISATION: Allowance = linear(1 << 22, 1 << 10);
/// Exact letter classes for those simulations, by the edges. They can do without, so it is little.
pub const CLASSES_BEFORE_DETERMINISATION: Allowance = linear(1 << 15, 256);
/// The first turn of each route to a complement or a deterministic automaton.
pub const CONSTRUCTION_FIRST_TURN: u64 = 1 << 21;
/// The first turn of each route to a limit-deterministic automaton. Those that end within it are compared.
pub const LIMIT_DETERMINISTIC_FIRST_TURN: u64 = 1 << 23;
/// The first turn of random words in the search for a word of an alternating automaton.
pub const ALTERNATION_FIRST_TURN: u64 = 1 << 17;
/// The weight of the exact methods beside those random words.
pub const ALTERNATION_EXACT_WEIGHT: u64 = 2;
/// After so many turns, the removal of alternation goes on alone.
pub const ALTERNATION_TURNS: usize = 6;

// Formulas

/// The first turn of each route from a formula to a deterministic automaton.
pub const LTL_DETERMINISTIC_FIRST_TURN: u64 = 1 << 17;
/// The first turn of the tableau search for a model.
/// With many `formulas` it must allow a few steps, or the tableau search is set up in vain.
#[must_use]
pub fn satisfiability_first_turn(formulas: usize) -> u64 {
    (8 * formulas as u64).max(1 << 16)
}
/// The weight of the SAT-based search beside it, which decides far more formulas.
pub const SAT_WEIGHT: u64 = 4;

/// A detour to a smaller automaton, after a translation of so many `steps`. The multiple falls once a
/// user would notice the wait.
#[must_use]
pub fn translation_detour(steps: u64) -> u64 {
    (1 << 18) + (4 * steps).min((1 << 25) + steps / 2)
}

// Inclusion

/// Each look at a pair before the engines race, by its states, edges and labels. Most pairs are decided
/// by then, and never need a thread.
pub const INCLUSION_LOOK: Allowance = linear(1 << 17, 64);
/// The first search in a pair over numbered letters, by its states and edges.
pub const INCLUSION_EXPLICIT_LOOK: Allowance = linear(1 << 16, 24);
/// The product that shrinks such a pair, by its states and edges.
pub const INCLUSION_SHRINKING: Allowance = linear(0, 32);
/// An optional step when an operand is a formula, by the edges of the system.
pub const INCLUSION_WITH_FORMULA: Allowance = linear(1 << 18, 64);
/// The first turn of translating a formula on the left, and of the search for a model that does without.
pub const PREMISE_FIRST_TURN: u64 = 1 << 18;
/// The weight of the plain antichain on finite words, which needs no preparation, beside the congruence.
pub const ANTICHAIN_WEIGHT: u64 = 4;
/// The weight of the antichain that first computes a simulation.
pub const SIMULATION_ANTICHAIN_WEIGHT: u64 = 2;
/// The first turn of each route to a certificate, by the edges of both sides.
pub const CERTIFICATE_FIRST_TURN: Allowance = linear(1 << 18, 1 << 9);
/// Each simulation or optional search within such a turn gets one part in so many of it.
pub const CERTIFICATE_SIMULATION_SHARE: u64 = 16;
/// The weight of a route that repeats the search of the engine that decided. The others are only an insurance.
pub const CERTIFICATE_REPLAY_WEIGHT: u64 = 256;
/// That of a route that follows the engine, but must find a proof for each of its steps.
pub const CERTIFICATE_LIKELY_WEIGHT: u64 = 16;

// Synthesis

/// A reduced parity automaton for a game. The reduction spells out classes of letters, which over many
/// propositions costs more than it saves in the game.
pub const PARITY_FOR_GAME: u64 = 1 << 23;
/// What the reduction of a controller may take without a gain, if its game took so many `steps` to build.
/// Tuned on the parity games of SYNTCOMP.
#[must_use]
pub fn controller_grant(steps: u64) -> u64 {
    (1 << 19) + steps / 2
}
/// The symbolic game before it gets a rival.
pub const SYNTHESIS_LOOK: u64 = 1 << 19;
/// The weight of the symbolic game beside the explicit one, which seldom ends first.
pub const SYMBOLIC_GAME_WEIGHT: u64 = 8;
/// The first search for the minimal deterministic automaton of a small part of a specification.
pub const SKELETON_FIRST_TURN: u64 = 1 << 20;
/// Each search for the states that a strategy reaches, after a game of so many `steps`. It makes circuits
/// several times smaller. The share falls once a user would notice the wait. Tuned on SYNTCOMP's specifications.
#[must_use]
pub fn reachable_states(steps: u64) -> u64 {
    (1 << 22) + (2 * steps).min((1 << 24) + steps / 4)
}
/// Each half of the optimisation of a circuit, by its gates and latches: its reachable states, and the changes.
pub const RESUBSTITUTION: Allowance = linear(1 << 19, 1 << 13);
/// A second controller from the explicit game, which has fewer states, when a machine is asked for.
pub const EXPLICIT_MACHINE: u64 = 1 << 26;
/// The same when a circuit is asked for. It gives the smaller one only for small specifications.
pub const EXPLICIT_CIRCUIT: u64 = 1 << 20;
/// Each step that nobody has insisted on after a synthesis of so many `steps`: the check of the controller,
/// the minimisation of its machine, and the search for the guarantees to blame. The share falls once a user
/// would notice the wait.
#[must_use]
pub fn after_synthesis(steps: u64) -> u64 {
    (1 << 21) + steps.min((1 << 25) + steps / 4)
}
/// The edges that all rounds of Moore's refinement may look at, beyond the first 64 rounds.
pub const MOORE_EDGES: usize = 1 << 22;
/// The search for contradictory assumptions. It only adds a note, so it must not be felt.
pub const CONTRADICTORY_ASSUMPTIONS: u64 = 1 << 19;

// Requirements

/// The first turn of each question about a list of requirements. Those that need more wait for the others.
pub const REQUIREMENT_FIRST_TURN: u64 = 1 << 23;
/// The bytes that the monitor of one requirement may fill with what it has seen, before it starts afresh.
pub const MONITOR_MEMORY: usize = 1 << 20;

// Model checking

/// Translating a property to a small automaton. Each of its states can save a copy of the state space.
pub const PROPERTY_TRANSLATION: u64 = 1 << 22;
/// Finding any fair run, by the states that the check itself has explored.
pub const VACUITY: Allowance = linear(1 << 24, 1024);
