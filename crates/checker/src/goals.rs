//! From the files to the automata of each goal, and through its steps to its rule.

use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, EDGE_BYTES, Edge, Left, Mode};
use crate::bdd::{FALSE, TRUE};
use crate::certificate::{Certificate, Link, Rule, Sides};
use crate::condition::{Condition, Term};
use crate::labels::Labels;
use crate::limits::{Meter, hashed};
use crate::read::{DEADLOCK, END, File, makes_true};
use crate::tables::{Numbering, id};
use crate::walks::{self, ARC_BYTES, Arc};
use crate::{Checked, forward, rules, unfolding};

/// Checks the `needed` goals, which speak only of `files`.
pub(crate) fn check(files: &[File], certificate: Certificate<'_>, needed: &[Sides]) -> Checked {
    let Certificate { version, mut labels, states, mut goals } = certificate;
    let named = files.iter().find(|file| file.labels.is_none());
    let agree = labels.are_named == named.is_some();
    require!(agree, "only one of the certificate and the files has named letters");
    // Beside named letters, a formula has those, and each proposition that none of them makes true.
    if let Some(File { names: Numbering { values: letters, .. }, .. }) = named {
        let formulas = files.iter().filter(|file| file.formula.is_some());
        let is_new = |name: &&String| !letters.iter().any(|letter| makes_true(letter, name));
        let others = formulas.flat_map(|file| &file.names.values).filter(is_new);
        letters.iter().chain(others).for_each(|name| _ = labels.names.number(name));
    }

    for sides in needed {
        let (name, labels) = (format!("goal {} {}", sides[0], sides[1]), &mut labels);
        let (unfolds, links) = goals.remove(sides).ok_or_else(|| format!("`{name}` is missing"))?;
        let [a, b] = sides.map(|side| usize::from(side == "B")).map(|it| (&files[it], &states[it]));
        let can_stop = sides[0] != "all" && a.0.names.numbers.contains_key(DEADLOCK);
        // The rules of version 1 speak of infinite runs only.
        let checks_traces = version == 1 && can_stop && b.0.is_system && !a.0.deadlocks.is_empty();
        let mut left = match (sides[0], a.0.formula) {
            ("all", _) => all_words(a.0, labels)?,
            (_, Some([root, _])) => unfolding::of_formula(a.0, root, labels)?,
            _ => automaton(a, if checks_traces { &[] } else { &a.0.deadlocks }, labels)?,
        };
        if left.mode != Mode::SomeRun {
            left = unfolding::of_automaton(a.0, &left, labels)?;
        }
        let mut right = right_side(b, can_stop && b.0.is_system, labels)?;
        if unfolds && right.mode == Mode::EveryRun {
            right = unfolding::of_automaton(b.0, &right, labels)?;
        }
        let traces = checks_traces.then(|| rules::finite_traces(&left, &right, labels));
        let proof = traces.unwrap_or(Ok(())).and_then(|()| chain(links, left, &right, labels));
        proof.map_err(|reason| format!("{name}: {reason}"))?;
    }
    Ok(())
}

/// A file, and the numbers that the certificate gives to the names of its states.
type Side<'a> = (&'a File, &'a Numbering<String>);

fn right_side(operand: Side<'_>, stops_anywhere: bool, labels: &mut Labels) -> Checked<Automaton> {
    let file = operand.0;
    if let Some([_, negation]) = file.formula {
        // A word satisfies the formula if no run of its negation accepts.
        let mut dual = unfolding::of_formula(file, negation, labels)?;
        dual.condition.root = dual.condition.terms.number(&Term::Not(dual.condition.root));
        dual.mode = Mode::Dual;
        return Ok(dual);
    }
    let states = file.edges.iter().map(|edge| edge.target).chain(file.initial.clone());
    let states = Vec::from_iter(states);
    automaton(operand, if stops_anywhere { &states } else { &file.deadlocks }, labels)
}

/// It has an edge to each state of a conjunction, and reads the deadlock at each of `stops`.
fn automaton((file, states): Side<'_>, stops: &[u32], labels: &mut Labels) -> Checked<Automaton> {
    let mut states = states.clone();
    let numbers: Vec<_> = file.states.values.iter().map(|name| states.number(name)).collect();
    let number = |state: u32| if numbers.is_empty() { state } else { numbers[state as usize] };
    let (own_labels, mut edges) = (labels.of_file(file)?, file.edges.clone());
    for (&edge, others) in file.edges.iter().zip(&file.other_targets) {
        edges.extend(others.iter().map(|&target| Edge { target, ..edge }));
    }
    edges.iter_mut().for_each(|edge| edge.label = own_labels[edge.label as usize]);
    edges.retain(|edge| labels.are_named || edge.label != FALSE);
    let marks = u32::from(file.condition.as_buchi().is_some());
    for &source in stops {
        edges.push(Edge { source, label: labels.names.number(DEADLOCK), target: source, marks });
    }
    let edges = edges.into_iter().map(|edge| edge.map(number)).collect();
    let initial = file.initial.iter().chain(file.other_initial.iter().flatten());
    let initial = initial.copied().map(number).collect();
    let mut automaton = Automaton::new(initial, edges, file.condition.clone(), labels.meter)?;
    let is_plain = file.other_initial.iter().chain(&file.other_targets).all(Vec::is_empty);
    automaton.mode = if is_plain { Mode::SomeRun } else { Mode::EveryRun };
    Ok(automaton)
}

/// One state that accepts every word over the alphabet of `file`, in which a deadlock is no letter.
fn all_words(file: &File, labels: &mut Labels) -> Checked<Automaton> {
    let mut letters = if labels.are_named { labels.of_file(file)? } else { vec![TRUE] };
    letters.retain(|&letter| !labels.are_named || labels.names[letter] != DEADLOCK);
    if file.is_finite {
        let mut end = labels.names.number(END);
        if !labels.are_named {
            end = labels.bdd.compile(&[Term::Atom(0)], &[end])?[0];
            letters = vec![labels.bdd.minus(TRUE, end)?];
        }
        let edge = |source, label| Edge {
            source,
            label,
            target: u32::from(label != end),
            marks: 1 - source,
        };
        let edges = letters.into_iter().chain([end]).map(|label| edge(1, label));
        let edges = edges.chain([edge(0, end)]).collect();
        return Automaton::new(vec![1], edges, Condition::buchi(), labels.meter);
    }
    let edges = letters.into_iter().map(|label| Edge { source: 0, label, target: 0, marks: 0 });
    Automaton::new(vec![0], edges.collect(), Condition::new(Term::Constant(true)), labels.meter)
}

/// Each link starts from the automaton in which the one before has ended.
fn chain(links: Vec<Link>, mut left: Automaton, right: &Automaton, labels: &mut Labels) -> Checked {
    for (place, mut link) in (1..).zip(links) {
        let Some((highest, initial, edges)) = link.lemma.take() else {
            return prove(link, &left, right, labels);
        };
        let parity = (highest > 0).then(|| Condition::min_even(highest, labels.meter));
        let condition = parity.unwrap_or_else(|| Ok(Condition::buchi()))?;
        let lemma = Automaton::new(initial, edges, condition, labels.meter)?;
        prove(link, &left, &lemma, labels).map_err(|reason| format!("lemma {place}: {reason}"))?;
        left = lemma;
    }
    reject!("the last link ends in a lemma")
}

fn prove(link: Link, left: &Automaton, right: &Automaton, labels: &mut Labels) -> Checked {
    let Link { classes, copies, rules, .. } = &link;
    let is_product = copies.is_empty() && rules.iter().all(|it| matches!(it.1, Rule::Product));
    require!(is_product || right.mode == Mode::SomeRun, "this takes only the rule `product`");
    let merged = (!classes.is_empty()).then(|| merge(left, classes, labels.meter)).transpose()?;
    let copied = (!copies.is_empty()).then(|| copy(right, &link, labels.meter)).transpose()?;
    let (whole, right) = (merged.as_ref().unwrap_or(left), copied.as_ref().unwrap_or(right));
    let mut case = Vec::new();
    for (splits, rule) in link.rules {
        case.extend(splits.into_iter().map(|fact| (fact, true)));
        labels.meter.tick(whole.edges.iter().map(|row| row.len() + case.len()).sum())?;
        let left = &Left::new(whole, &case);
        match rule {
            Rule::Product => rules::product(left, right, labels),
            Rule::Simulation(back, pairs) => rules::simulation(left, right, (back, &pairs), labels),
            Rule::Forward(lines) => forward::check(left, right, *lines, labels),
        }?;
        // The next case is the second half of the last split that still has one.
        while case.pop_if(|(_, holds)| !*holds).is_some() {}
        case.last_mut().into_iter().for_each(|(_, holds)| *holds = false);
    }
    Ok(())
}

/// The image of `left`. Every run has an image with the same marks, whatever the classes are.
fn merge(left: &Automaton, classes: &[u32], meter: &Meter<'_>) -> Checked<Automaton> {
    let class = |p| classes.get(left.number(p) as usize).copied().unwrap_or(left.number(p));
    let edges = left.edges.iter().flatten().map(|edge| edge.map(class)).collect();
    Automaton::new(left.initial.clone().map(class).collect(), edges, left.condition.clone(), meter)
}

/// The Büchi automaton of the copies, if it gains no word over `right`.
fn copy(right: &Automaton, link: &Link, meter: &Meter<'_>) -> Checked<Automaton> {
    let Link { copies, moves, .. } = link;
    let state = |copy: u32| right.state(copies[copy as usize].state);
    let initial = (0..id(copies.len())).filter(|&copy| copies[copy as usize].is_initial);
    if let Some(copy) = initial.clone().find(|&copy| !right.initial.contains(&state(copy))) {
        reject!("copies, condition 1: copy {copy} is initial, but its state is not");
    }

    let mut labels = FxHashMap::<_, Vec<u32>>::default();
    for edge in right.edges.iter().flatten() {
        meter.charge(hashed::<([u32; 3], Vec<u32>)>())?;
        labels.entry((edge.source, edge.target, edge.marks)).or_default().push(edge.label);
    }
    let (mut edges, mut arcs) = (Vec::new(), Vec::new());
    for &(source, target, ref sets) in moves {
        let Some(&marks) = right.condition.marks.numbers.get(sets) else { continue };
        let Some(labels) = labels.get(&(state(source), state(target), marks)) else { continue };
        meter.charge(labels.len() * EDGE_BYTES + ARC_BYTES)?;
        let accepts = u32::from(copies[source as usize].accepts);
        edges.extend(labels.iter().map(|&label| Edge { source, label, target, marks: accepts }));
        arcs.push(Arc { source, target, marks: [accepts, marks] });
    }
    let buchi = Condition::buchi();
    if let Some(copy) = walks::find(arcs, &buchi, &right.condition, meter)? {
        reject!("copies, condition 2: an accepting walk through {copy} fails the right condition");
    }
    Automaton::new(initial.collect(), edges, buchi, meter)
}
