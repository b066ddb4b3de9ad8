//! The format of a certificate. What is parsed refers only to functions, letters, copies and
//! macrostates that it has defined; nothing else about it is checked here.

mod lines;

use crate::Checked;
use crate::bdd::{CONSTANTS, MOST_PROPOSITIONS, Node};
use crate::condition::sorted;
use crate::tables::{Numbering, Rows};
use lines::Lines;

pub(crate) struct Certificate {
    pub(crate) has_named_letters: bool,
    /// Of the propositions or letters.
    pub(crate) names: Numbering<String>,
    /// The names of the states of A and of B.
    pub(crate) states: [Numbering<String>; 2],
    /// The branches are numbers of functions, of which the first two are the constants.
    pub(crate) functions: Vec<Node>,
    pub(crate) goals: Vec<Goal>,
}

/// The left and the right automaton of a goal: `A`, `B` or `all`.
pub(crate) type Sides = [&'static str; 2];

pub(crate) struct Goal {
    pub(crate) sides: Sides,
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
    Simulation(Vec<(u32, u32)>),
    Backward(Vec<(u32, u32)>),
    Forward(Box<Forward>),
}

/// The lines of the rule `forward`, each with its fields in their order.
#[derive(Default)]
pub(crate) struct Forward {
    pub(crate) macrostates: Vec<Macrostate>,
    pub(crate) sets: Rows<u32>,
    /// The letters of each cover are its row of `letters`.
    pub(crate) covers: Vec<[u32; 2]>,
    pub(crate) letters: Rows<u32>,
    pub(crate) steps: Vec<[u32; 3]>,
    pub(crate) answers: Vec<[u32; 4]>,
    pub(crate) starts: Vec<[u32; 2]>,
    pub(crate) loops: Vec<[u32; 3]>,
}

/// R is row `r` of [`Forward::sets`]. The rows after it, up to `end`, are S and G of each slot.
#[derive(Clone, Copy)]
pub(crate) struct Macrostate {
    pub(crate) context: u32,
    pub(crate) r: u32,
    end: u32,
}

impl Macrostate {
    /// The rows of S and G.
    pub(crate) fn slots(self) -> impl Iterator<Item = [u32; 2]> {
        (self.r + 1..self.end).step_by(2).map(|s| [s, s + 1])
    }
}

pub(crate) fn parse(bytes: &[u8]) -> Checked<Certificate> {
    require!(u32::try_from(bytes.len()).is_ok(), "the certificate has 4 GiB or more");
    let text = str::from_utf8(bytes).map_err(|_| "the certificate is not UTF-8 text")?;
    let mut lines = Lines::new(text);
    certificate(&mut lines).map_err(|cause| format!("line {}: {cause}", lines.line_number()))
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

    let mut functions = CONSTANTS.to_vec();
    while has_propositions && lines.start("function")? {
        let proposition = lines.below(count, "proposition")?;
        let low = lines.below(functions.len(), "function")?;
        let high = lines.below(functions.len(), "function")?;
        let is_later = |branch: u32| functions[branch as usize].proposition > proposition;
        require!(is_later(low) && is_later(high), "a branch must start with a later proposition");
        functions.push(Node { proposition, low, high });
    }

    let labels = if has_named_letters { count } else { functions.len() };
    let mut goals: Vec<Goal> = Vec::new();
    while lines.start("goal")? {
        let known = [["A", "B"], ["B", "A"], ["all", "A"]];
        let words = [lines.word(), lines.word()];
        let sides = known.into_iter().find(|&sides| sides == words);
        let sides = sides.ok_or("expected `A B`, `B A` or `all A`")?;
        require!(goals.iter().all(|goal| goal.sides != sides), "this goal comes twice");
        goals.push(goal(lines, sides, labels)?);
    }
    require!(lines.start("")?, "expected `goal` or the end of the file");
    Ok(Certificate { has_named_letters, names, states, functions, goals })
}

fn goal(lines: &mut Lines<'_>, sides: Sides, labels: usize) -> Checked<Goal> {
    let classes = if lines.start("merge")? { lines.numbers().collect() } else { Vec::new() };
    let (mut copies, mut moves) = (Vec::new(), Vec::new());
    loop {
        if lines.start("copy")? {
            let (state, accepts, is_initial) = (lines.number()?, lines.flag()?, lines.flag()?);
            copies.push(StateCopy { state, accepts, is_initial });
        } else if lines.start("move")? {
            let source = lines.below(copies.len(), "copy")?;
            let target = lines.below(copies.len(), "copy")?;
            moves.push(Move { source, target, sets: sorted(lines.numbers().collect()) });
        } else {
            break;
        }
    }
    lines.expect("rule")?;
    let rule = match lines.word() {
        "product" => Rule::Product,
        "simulation" => Rule::Simulation(pairs(lines)?),
        "backward" => Rule::Backward(pairs(lines)?),
        "forward" => Rule::Forward(Box::new(forward(lines, labels)?)),
        _ => reject!("expected `product`, `simulation`, `backward` or `forward`"),
    };
    lines.expect("end")?;
    Ok(Goal { sides, classes, copies, moves, rule })
}

fn pairs(lines: &mut Lines<'_>) -> Checked<Vec<(u32, u32)>> {
    let mut pairs = Vec::new();
    while lines.start("pair")? {
        pairs.push((lines.number()?, lines.number()?));
    }
    Ok(pairs)
}

fn forward(lines: &mut Lines<'_>, labels: usize) -> Checked<Forward> {
    let mut rule = Forward::default();
    let label = |lines: &mut Lines<'_>| lines.below(labels, "label");
    loop {
        let defined = rule.macrostates.len();
        let m = |lines: &mut Lines<'_>| lines.below(defined, "macrostate");
        if lines.start("step")? {
            rule.steps.push([m(lines)?, label(lines)?, m(lines)?]);
        } else if lines.start("macrostate")? {
            let (context, r) = (lines.number()?, rule.sets.push(lines.numbers()));
            while lines.eat("/") {
                rule.sets.push(lines.numbers());
                require!(lines.eat(":"), "expected a state or `:`");
                rule.sets.push(lines.numbers());
            }
            rule.macrostates.push(Macrostate { context, r, end: rule.sets.len() });
        } else if lines.start("cover")? {
            rule.covers.push([lines.number()?, label(lines)?]);
            let row = rule.letters.push(lines.numbers());
            let is_defined = |&letter: &u32| (letter as usize) < labels;
            require!(rule.letters[row].iter().all(is_defined), "a letter is not defined");
        } else if lines.start("answer")? {
            rule.answers.push([lines.number()?, m(lines)?, label(lines)?, m(lines)?]);
        } else if lines.start("start")? {
            rule.starts.push([lines.number()?, m(lines)?]);
        } else if lines.start("loop")? {
            rule.loops.push([lines.number()?, m(lines)?, m(lines)?]);
        } else {
            return Ok(rule);
        }
    }
}
