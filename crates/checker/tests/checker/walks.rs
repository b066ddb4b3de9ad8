//! The search for closed walks, against trying every set of edges.

use std::fmt::Write;

use crate::{Random, by_product};

const SETS: usize = 3;
const STATES: usize = 3;
const EDGES: usize = 6;

/// A condition's text, and its value for the marks, as bits, of the edges that recur.
type Condition = (String, Box<dyn Fn(&[usize]) -> bool>);

fn condition(random: &mut Random, depth: usize) -> Condition {
    if depth == 0 || random.below(5) == 0 {
        let (set, is_inf, outside) = (random.below(SETS), random.below(2), random.below(4) / 3);
        let text = format!("{}({}{set})", ["Fin", "Inf"][is_inf], ["", "!"][outside]);
        let counts = move |marks: &usize| marks >> set & 1 != outside;
        return (text, Box::new(move |marks| marks.iter().any(counts) == (is_inf == 1)));
    }
    let [(left, x), (right, y)] = [(); 2].map(|()| condition(random, depth - 1));
    match random.below(2) {
        0 => (format!("({left} & {right})"), Box::new(move |marks| x(marks) && y(marks))),
        _ => (format!("({left} | {right})"), Box::new(move |marks| x(marks) || y(marks))),
    }
}

fn reaches(edges: &[[usize; 4]], from: usize, to: usize) -> bool {
    let step =
        |seen: usize, _| edges.iter().fold(seen, |it, edge| it | (it >> edge[0] & 1) << edge[1]);
    (0..STATES).fold(1 << from, step) >> to & 1 == 1
}

/// Each edge has a letter of its own, so the product of two such automata is their graph.
fn automaton(edges: &[[usize; 4]], side: usize, condition: &str) -> String {
    let mut text =
        format!(r#"HOA: v1 AP: 3 "a" "b" "c" Start: 0 Acceptance: 3 {condition} --BODY--"#);
    for state in 0..STATES {
        write!(text, " State: {state}").unwrap();
        for (letter, edge) in edges.iter().enumerate().filter(|(_, edge)| edge[0] == state) {
            let label = [0, 1, 2].map(|bit| format!("{}{bit}", ["!", ""][letter >> bit & 1]));
            let sets = (0..SETS).filter(|set| edge[2 + side] >> set & 1 == 1);
            let sets: Vec<_> = sets.map(|set| set.to_string()).collect();
            write!(text, " [{}] {} {{{}}}", label.join("&"), edge[1], sets.join(" ")).unwrap();
        }
    }
    text + " --END--"
}

#[test]
fn a_walk_is_found_exactly_if_there_is_one() {
    let (mut random, mut found) = (Random(3), 0);
    for _ in 0..3000 {
        let edges = [(); EDGES].map(|()| [STATES, STATES, 8, 8].map(|bound| random.below(bound)));
        let conditions = [(); 2].map(|()| condition(&mut random, 3));
        let exists = (1..1 << EDGES).any(|chosen| {
            let walk: Vec<_> =
                (0..EDGES).filter(|i| chosen >> i & 1 == 1).map(|i| edges[i]).collect();
            let root = walk[0][0];
            let meets = |side: usize| {
                conditions[side].1(&walk.iter().map(|edge| edge[2 + side]).collect::<Vec<_>>())
            };
            walk.iter().all(|edge| reaches(&walk, root, edge[0]) && reaches(&walk, edge[1], root))
                && reaches(&edges, 0, root)
                && meets(0)
                && !meets(1)
        });
        let [a, b] = [0, 1].map(|side| automaton(&edges, side, &conditions[side].0));
        assert_eq!(by_product(&a, &b, "propositions").is_err(), exists, "{a}\n{b}");
        found += usize::from(exists);
    }
    assert!((500..2500).contains(&found), "{found}");
}
