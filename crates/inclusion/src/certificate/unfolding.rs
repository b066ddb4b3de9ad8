//! The automaton that the checker makes of an alternating one, with the same numbers for its states. It is
//! Miyano and Hayashi's, without any of the savings of the construction that the engines use.

use std::collections::BTreeMap;

use omegakit_automata_core::internal::letters::{CompiledLabels, JointLabels};
use omegakit_automata_core::internal::{AsGraph, Draft, Graph, Header, Link, Term};
use omegakit_automata_core::{Acceptance, AnyAutomaton, Automaton, Budget, Error, Limit};
use omegakit_bdd::Function;
use omegakit_support::{Charge, Charged, Components, Interner, Meter, NONE, sort_unique};

/// Sorted. It has 2q for each of its states q, and 2q + 1 if that owes an accepting edge.
type Node = Vec<u32>;
/// The function of the letters on which each node follows.
type Moves = BTreeMap<Node, u32>;

fn branches(graph: &Graph) -> bool {
    let targets = graph.links.items().iter().map(|link| &link.target);
    !graph.conjunctions.is_empty()
        && targets.chain(&graph.initial).any(|target| graph.targets(target).len() != 1)
}

/// The edges that count, and the SCCs of the paths along them.
fn paths(graph: &Graph, budget: &Budget) -> Result<(Vec<Vec<Link>>, Components), Limit> {
    let labels = CompiledLabels::new(graph, budget)?;
    let counting = |row: &[Link]| {
        Vec::from_iter(row.iter().copied().filter(|link| labels.is_satisfiable(link.label)))
    };
    let links = Vec::from_iter(graph.links.rows().map(counting));
    let targets =
        |state: u32| links[state as usize].iter().flat_map(|it| graph.targets(&it.target)).copied();
    let components = Components::new(graph.state_count(), graph.states(), targets, budget)?;
    Ok((links, components))
}

pub(super) fn require_unfoldable(graph: &Graph, budget: &Budget) -> Result<(), Error> {
    let is_buchi = matches!(graph.header.formula().0[..], [Term::Inf(atom)] if !atom.negated);
    if !branches(graph) || is_buchi && graph.header.alphabet.is_propositional() {
        return Ok(());
    }
    let (links, components) = paths(graph, budget)?;
    let mut marks = vec![NONE; components.count()];
    let is_weak = graph.states().all(|state| {
        let stays = |link: &&Link| {
            graph.targets(&link.target).iter().any(|&target| components.same(state, target))
        };
        links[state as usize].iter().filter(stays).all(|link| {
            let seen = &mut marks[components.of[state as usize] as usize];
            [NONE, link.marks].contains(&std::mem::replace(seen, link.marks))
        })
    });
    if is_weak && graph.header.alphabet.is_propositional() {
        return Ok(());
    }
    Err(Error::Unsupported(
        "there are no certificates for this alternating automaton: it must have propositions, and be \
         Büchi, weak, or on the right and without a choice; convert it first"
            .into(),
    ))
}

/// The automaton itself if it has no alternation. Tells whether it had.
pub(super) fn unfolded(any: &AnyAutomaton, budget: &Budget) -> Result<(Automaton, bool), Limit> {
    let graph = any.graph();
    if let AnyAutomaton::Nondeterministic(plain) = any {
        return Ok((plain.clone(), false));
    } else if branches(graph) {
        return Ok((Unfolding::new(graph, budget)?.into_automaton()?, true));
    }
    let mut draft = Draft::copy_of(graph);
    let targets = draft.links.iter_mut().map(|(_, link)| &mut link.target);
    targets.chain(&mut draft.initial).for_each(|target| *target = graph.targets(target)[0]);
    Ok((draft.into_automaton(), false))
}

struct Unfolding<'a> {
    graph: &'a Graph,
    links: Vec<Vec<Link>>,
    components: Components,
    labels: JointLabels,
    meter: Meter,
}

impl<'a> Unfolding<'a> {
    fn new(graph: &'a Graph, budget: &Budget) -> Result<Self, Limit> {
        let ((links, components), labels) =
            (paths(graph, budget)?, JointLabels::of(graph, budget)?);
        Ok(Self { graph, links, components, labels, meter: Meter::new(budget) })
    }

    /// Extends each of `moves` by each edge of `state`.
    fn with_edges(&mut self, moves: &Moves, state: u32, owes: bool) -> Result<Moves, Limit> {
        let (header, mut extended) = (&self.graph.header, Moves::new());
        let (mut charge, mut bytes) = (Charge::new(self.meter.budget()), 0);
        for link in &self.links[state as usize] {
            let still_owes = owes && !header.acceptance.accepts_cycle(&[&header.marks[link.marks]]);
            let unread = (!Function::from_index(self.labels.meaning(0, link.label))).index();
            for (node, &letters) in moves {
                self.meter.tick(32 + 4 * node.len())?;
                let Some(letters) = self.labels.remainder(letters, unread)? else { continue };
                let mut node = node.clone();
                for &target in self.graph.targets(&link.target) {
                    let debt = still_owes && self.components.same(state, target);
                    node.extend([2 * target, 2 * target + u32::from(debt)]);
                }
                sort_unique(&mut node);
                bytes += 2 * (size_of::<Node>() + size_of_val(&node[..]));
                charge.set(bytes)?;
                let known = extended.entry(node).or_insert(letters);
                *known = self.labels.union(&mut vec![*known, letters])?;
            }
        }
        Ok(extended)
    }

    fn into_automaton(mut self) -> Result<Automaton, Limit> {
        let (graph, budget) = (self.graph, self.meter.budget().clone());
        let mut nodes = Charged::<Interner<u32>>::new(&budget);
        let start = |start| Vec::from_iter(graph.targets(start).iter().map(|state| 2 * state));
        let initial = graph.initial.iter().map(|it| Ok(nodes.intern(&start(it))?.0));
        let header = Header::new(graph.header.alphabet.clone(), Acceptance::buchi());
        let initial = initial.collect::<Result<Vec<_>, Limit>>()?;
        let accepts = |node: &[u32]| node.iter().all(|member| member % 2 == 0);
        let (mut draft, mut links) = (Draft::new(header), Charged::<Vec<_>>::new(&budget));
        let mut source = 0;
        while (source as usize) < nodes.len() {
            let (node, mut moves) =
                (&nodes[source], Moves::from([(vec![], Function::TRUE.index())]));
            for member in node.iter().filter(|&member| member % 2 == 0) {
                let owes = accepts(node) || node.binary_search(&(member + 1)).is_ok();
                moves = self.with_edges(&moves, member / 2, owes)?;
            }
            for (node, letters) in moves {
                let label = self.labels.label(letters, &mut draft.header.labels)?;
                links.push((source, Link { label, target: nodes.intern(&node)?.0, marks: 0 }))?;
            }
            source += 1;
        }

        let (mut order, mut ranks) = (Vec::from_iter(0..source), vec![0; source as usize]);
        order.sort_unstable_by_key(|&node| &nodes[node]);
        let marked = draft.header.intern_marks(&mut vec![0]);
        for node in order {
            ranks[node as usize] = draft.add_state(if accepts(&nodes[node]) { marked } else { 0 });
        }
        let rank = |node: u32| ranks[node as usize];
        let ranked = |&(source, link): &(u32, Link)| {
            (rank(source), Link { target: rank(link.target), ..link })
        };
        draft.links = links.iter().map(ranked).collect();
        draft.initial = initial.into_iter().map(rank).collect();
        Ok(draft.into_automaton())
    }
}
