//! The format of a certificate. What is parsed refers only to functions, letters, copies and
//! macrostates that it has defined; nothing else about it is checked here.

mod lines;

use rustc_hash::FxHashMap;

use crate::Checked;
use crate::bdd::{MOST_PROPOSITIONS, Node};
use crate::condition::sorted;
use crate::labels::Labels;
use crate::tables::Numbering;
use lines::Lines;

pub(crate) struct Certificate {
    pub(crate) labels: Labels,
    /// The names of the states of A and of B.
    pub(crate) states: [Numbering<String>; 2],
    pub(crate) goals: FxHashMap<Sides, Goal>,
}

/// The left and the right automaton of a goal: `A`, `B` or `all`.
pub(crate) type Sides = [&'static str; 2];

pub(crate) struct Goal {
    pub(crate) classes: Vec<u32>,
    pub(crate) copies: Vec<StateCopy>,
    pub(crate) moves: Vec<Move>,
    pub(crate) rule: Rule,
}

pub(crate) struct StateCopy {
    pub(crate) state: u32,
    pub(crate) accepts: bool,
    pub(crate) is_initial: bool,
}

pub(crate) struct Move {
    pub(crate) source: u32,
    pub(crate) target: u32,
    pub(crate) sets: Vec<u32>,
}

pub(crate) enum Rule {
    Product,
    Pairs { is_backward: bool, pairs: Vec<(u32, u32)> },
    Forward(Box<Forward>),
}

/// The lines of the rule `forward`. Each table maps the first fields of a line to the last.
#[derive(Default)]
pub(crate) struct Forward {
    pub(crate) macrostates: Vec<Macrostate>,
    pub(crate) covers: FxHashMap<(u32, u32), Vec<u32>>,
    pub(crate) steps: FxHashMap<(u32, u32), u32>,
    pub(crate) answers: FxHashMap<(u32, u32, u32), u32>,
    pub(crate) starts: FxHashMap<u32, u32>,
    pub(crate) loops: FxHashMap<(u32, u32), u32>,
}

pub(crate) struct Macrostate {
    pub(crate) context: u32,
    pub(crate) r: Vec<u32>,
    /// S and G of each.
    pub(crate) slots: Vec<[Vec<u32>; 2]>,
}

pub(crate) fn parse(bytes: &[u8]) -> Checked<Certificate> {
    require!(u32::try_from(bytes.len()).is_ok(), "the certificate has 4 GiB or more");
    let text = str::from_utf8(bytes).map_err(|_| "the certificate is not UTF-8 text")?;
    let mut lines = Lines::new(text);
    certificate(&mut lines).map_err(|cause| format!("line {}: {cause}", lines.line_number.max(1)))
}

fn certificate(lines: &mut Lines<'_>) -> Checked<Certificate> {
    lines.expect("omegakit-certificate")?;
    let version = lines.number()?;
    require!(version == 1, "this is version {version} of the format, and only 1 is known");

    let has_named_letters = lines.start("letters")?;
    let has_propositions = !has_named_letters && lines.start("propositions")?;
    require!(has_named_letters || has_propositions, "expected `propositions` or `letters`");
    let names = lines.names()?;
    let (count, most) = (names.len() as usize, MOST_PROPOSITIONS);
    require!(has_named_letters || count <= most, "the limit is {most} propositions");

    let mut states: [Numbering<String>; 2] = Default::default();
    while lines.start("states")? {
        let side = ["A", "B"].iter().position(|side| lines.eat(side));
        let side = side.ok_or("expected `A` or `B`")?;
        states[side] = lines.names()?;
    }

    // The proposition with which each function is written. The constants come after all.
    let (mut labels, mut tops) = (Labels::new(has_named_letters, names), vec![u32::MAX; 2]);
    while has_propositions && lines.start("function")? {
        let proposition = lines.below(count, "proposition")?;
        let branches = [lines.below(tops.len(), "function")?, lines.below(tops.len(), "function")?];
        let are_later = branches.iter().all(|&branch| tops[branch as usize] > proposition);
        require!(are_later, "a branch must start with a later proposition");
        let [low, high] = branches.map(|branch| labels.numbered[branch as usize]);
        labels.numbered.push(labels.bdd.function(Node { proposition, low, high }));
        tops.push(proposition);
    }

    let mut goals = FxHashMap::default();
    while lines.start("goal")? {
        let known = [["A", "B"], ["B", "A"], ["all", "A"]];
        let words = [lines.word(), lines.word()];
        let sides = known.into_iter().find(|&sides| sides == words);
        let sides = sides.ok_or("expected `A B`, `B A` or `all A`")?;
        require!(!goals.contains_key(&sides), "this goal comes twice");
        goals.insert(sides, goal(lines, &labels.numbered)?);
    }
    require!(lines.start("")?, "expected `goal` or the end of the file");
    Ok(Certificate { labels, states, goals })
}

fn goal(lines: &mut Lines<'_>, labels: &[u32]) -> Checked<Goal> {
    let classes = if lines.start("merge")? { lines.numbers() } else { Vec::new() };
    let flag = |lines: &mut Lines<'_>| lines.below(2, "flag").map(|flag| flag == 1);
    let (mut copies, mut moves) = (Vec::new(), Vec::new());
    loop {
        if lines.start("copy")? {
            let (state, accepts, is_initial) = (lines.number()?, flag(lines)?, flag(lines)?);
            copies.push(StateCopy { state, accepts, is_initial });
        } else if lines.start("move")? {
            let source = lines.below(copies.len(), "copy")?;
            let target = lines.below(copies.len(), "copy")?;
            moves.push(Move { source, target, sets: sorted(lines.numbers()) });
        } else {
            break;
        }
    }
    lines.expect("rule")?;
    let rule = match lines.word() {
        "product" => Rule::Product,
        name @ ("simulation" | "backward") => {
            let mut pairs = Vec::new();
            while lines.start("pair")? {
                pairs.push((lines.number()?, lines.number()?));
            }
            Rule::Pairs { is_backward: name == "backward", pairs }
        }
        "forward" => Rule::Forward(Box::new(forward(lines, labels)?)),
        _ => reject!("expected `product`, `simulation`, `backward` or `forward`"),
    };
    lines.expect("end")?;
    Ok(Goal { classes, copies, moves, rule })
}

fn forward(lines: &mut Lines<'_>, labels: &[u32]) -> Checked<Forward> {
    let mut rule = Forward::default();
    let label =
        |lines: &mut Lines<'_>| lines.below(labels.len(), "label").map(|it| labels[it as usize]);
    loop {
        let defined = rule.macrostates.len();
        let m = |lines: &mut Lines<'_>| lines.below(defined, "macrostate");
        if lines.start("step")? {
            rule.steps.insert((m(lines)?, label(lines)?), m(lines)?);
        } else if lines.start("macrostate")? {
            let (context, r, mut slots) = (lines.number()?, lines.numbers(), Vec::new());
            while lines.eat("/") {
                let s = lines.numbers();
                require!(lines.eat(":"), "expected a state or `:`");
                slots.push([s, lines.numbers()]);
            }
            rule.macrostates.push(Macrostate { context, r, slots });
        } else if lines.start("cover")? {
            let key = (lines.number()?, label(lines)?);
            let letters = lines.numbers().into_iter().map(|it| labels.get(it as usize).copied());
            rule.covers
                .insert(key, letters.collect::<Option<_>>().ok_or("a letter is not defined")?);
        } else if lines.start("answer")? {
            rule.answers.insert((lines.number()?, m(lines)?, label(lines)?), m(lines)?);
        } else if lines.start("start")? {
            rule.starts.insert(lines.number()?, m(lines)?);
        } else if lines.start("loop")? {
            rule.loops.insert((lines.number()?, m(lines)?), m(lines)?);
        } else {
            return Ok(rule);
        }
    }
}
