//! A shorter formula with the same meaning, by the rules of the [`Pool`].
//!
//! Those rules are for future operators on infinite words. Without `X` they also hold on finite words, where a
//! formula means what it does if the last letter repeats for ever. And the past is a finite word, read backwards. So
//! the one pool serves several [`Lens`]es, each of which hides what it cannot see in propositions.

use omegakit_automata_core::{Alphabet, Budget, Error, Limit};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::normal::{Id, Node, Pool};
use crate::syntax::{Bounds, LEAST_FOLDED};
use crate::window::{UNBOUNDED, Window, windows};
use crate::{Binary, Formula, Unary, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Lens {
    /// All future operators. It is for infinite words only.
    Future,
    /// Those but `X`, and none with bounds.
    Stuttering,
    /// `O`, `H`, `S` and `T` as `F`, `G`, `U` and `R`.
    Past,
}

/// What a proposition of the pool stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Hidden {
    Whole(Formula),
    /// `Y` or `X[!]` over a formula of the pool. Their negations are `Z` and `X`.
    Step(Unary, Id),
}

struct Simplifier {
    pool: Pool,
    lenses: Vec<Lens>,
    hidden: indexmap::IndexSet<Hidden, rustc_hash::FxBuildHasher>,
    ids: FxHashMap<(Lens, Formula), Id>,
    /// The shortest formula so far for each of the pool.
    spellings: FxHashMap<(Lens, Id), Formula>,
    /// The operators and operands that it takes to write each formula. One with bounds counts once.
    sizes: FxHashMap<Formula, u64>,
    bounded: FxHashSet<Formula>,
}

impl Formula {
    /// A formula that is no longer, and that holds at the same positions of every infinite word.
    ///
    /// It rewrites by rules, so it may miss that a part is valid or unsatisfiable. A part that no rule shortens
    /// stays as it was written.
    ///
    /// # Errors
    /// Fails if `budget` runs out.
    ///
    /// ```
    /// use omegakit_logic::{Budget, Formula};
    /// let formula: Formula = "G((a & true) -> F F O O b)".parse()?;
    /// assert_eq!(formula.simplify(&Budget::unlimited())?.to_string(), "G(a -> F O b)");
    /// # Ok::<(), omegakit_logic::Error>(())
    /// ```
    pub fn simplify(&self, budget: &Budget) -> Result<Self, Error> {
        simplified(self, false, budget)
    }

    /// [`simplify`](Self::simplify) for finite words, on which `X false` is not `false`.
    ///
    /// # Errors
    /// Fails if `budget` runs out.
    pub fn simplify_finite(&self, budget: &Budget) -> Result<Self, Error> {
        simplified(self, true, budget)
    }
}

fn simplified(formula: &Formula, is_finite: bool, budget: &Budget) -> Result<Formula, Error> {
    let subformulas = formula.subformulas();
    let is_long = |it: &Window| {
        (LEAST_FOLDED..UNBOUNDED).contains(&it.to) && (it.from < it.to || it.stay.is_some())
    };
    let windows = Vec::from_iter(windows(&subformulas).into_iter().map(|it| it.filter(is_long)));
    let wanted = [
        (Lens::Future, !is_finite),
        (Lens::Stuttering, is_finite || windows.iter().any(Option::is_some)),
        (Lens::Past, formula.has_past()),
    ];
    let mut simplifier = Simplifier {
        pool: Pool::new(Alphabet::propositions([""; 0])?, !0, budget)?,
        lenses: wanted.into_iter().filter_map(|(lens, on)| on.then_some(lens)).collect(),
        hidden: Default::default(),
        ids: FxHashMap::default(),
        spellings: FxHashMap::default(),
        sizes: FxHashMap::default(),
        bounded: FxHashSet::default(),
    };
    // The links inside a window are not needed, and those inside a chain of `&` or `|` are not rewritten.
    let (mut is_needed, mut is_whole) = (vec![false; windows.len()], vec![false; windows.len()]);
    (is_needed[windows.len() - 1], is_whole[windows.len() - 1]) = (true, true);
    for (own, &(formula, operands)) in subformulas.iter().enumerate().rev() {
        let inputs = windows[own].map_or(operands, |it| [it.stay.unwrap_or(it.goal), it.goal]);
        let count =
            if is_needed[own] { windows[own].map_or(formula.operands().count(), |_| 2) } else { 0 };
        for &input in &inputs[..count] {
            let continues = [own, input].iter().all(|&it| windows[it].is_none())
                && joint(formula).is_some_and(|it| Some(it) == joint(subformulas[input].0));
            (is_needed[input], is_whole[input]) = (true, is_whole[input] || !continues);
        }
    }
    let mut results = Vec::<Formula>::new();
    for (own, &(formula, operands)) in subformulas.iter().enumerate() {
        let rebuilt = match windows[own] {
            _ if !is_needed[own] => formula.clone(),
            Some(window) => simplifier.window(window, &results)?,
            None => formula.over(operands, &results),
        };
        results.push(if is_whole[own] { simplifier.shortest(rebuilt)? } else { rebuilt });
    }
    Ok(results.swap_remove(windows.len() - 1))
}

fn joint(formula: &Formula) -> Option<Binary> {
    match formula.view() {
        View::Binary(joint @ (Binary::And | Binary::Or), ..) => Some(joint),
        _ => None,
    }
}

impl Simplifier {
    /// `window` over the `results` of its operands.
    fn window(&mut self, window: Window, results: &[Formula]) -> Result<Formula, Limit> {
        let step = match (window.is_past, window.is_weak != window.is_dual) {
            (false, false) => Unary::StrongNext,
            (false, true) => Unary::Next,
            (true, false) => Unary::Yesterday,
            (true, true) => Unary::WeakYesterday,
        };
        let (stay, goal) = (window.stay.map(|it| &results[it]), &results[window.goal]);
        let bounds = Bounds { delay: window.from, span: Some(window.to - window.from), step };
        let endless = || unreachable!("the window is bounded");
        let chain =
            bounds.spelled_out(window.is_dual, stay, goal, endless, &mut self.pool.meter)?;
        // Over a constant, the links fold away.
        if !matches!(goal.view(), View::Constant(_)) || stay.is_some() {
            self.bounded.insert(chain.clone());
        }
        let size =
            stay.into_iter().chain([goal]).fold(1, |sum, it| self.size(it).saturating_add(sum));
        self.sizes.insert(chain.clone(), size);
        Ok(chain)
    }

    fn size(&mut self, formula: &Formula) -> u64 {
        let mut stack = vec![formula];
        while let Some(&top) = stack.last() {
            if self.sizes.contains_key(top) {
                stack.pop();
            } else if let Some(missing) = top.operands().find(|it| !self.sizes.contains_key(it)) {
                stack.push(missing);
            } else {
                let size = top.operands().fold(1, |sum, it| self.sizes[it].saturating_add(sum));
                self.sizes.insert(top.clone(), size);
            }
        }
        self.sizes[formula]
    }

    /// The shortest that the lenses make of `formula`, whose operands have been through here.
    fn shortest(&mut self, mut formula: Formula) -> Result<Formula, Limit> {
        let lenses = self.lenses.clone();
        for &lens in &lenses {
            let (id, size) = (self.lower(lens, &formula)?, self.size(&formula));
            formula = self.raise(lens, id, size)?.unwrap_or(formula);
        }
        for lens in lenses {
            let key = (lens, self.lower(lens, &formula)?);
            let known = self.spellings.get(&key).cloned();
            if known.is_none_or(|known| self.size(&known) >= self.size(&formula)) {
                self.spellings.insert(key, formula.clone());
            }
        }
        Ok(formula)
    }

    fn is_hidden(&self, lens: Lens, formula: &Formula) -> bool {
        let is_past = match formula.view() {
            View::Atom(_) => return true,
            _ if lens != Lens::Future && self.bounded.contains(formula) => return true,
            View::Unary(Unary::Eventually | Unary::Always, _) => false,
            View::Unary(Unary::Once | Unary::Historically, _) => true,
            View::Binary(
                Binary::And | Binary::Or | Binary::Xor | Binary::Implies | Binary::Iff,
                ..,
            )
            | View::Unary(..)
            | View::Constant(_) => return false,
            View::Binary(operator, ..) => operator.is_past(),
        };
        is_past != (lens == Lens::Past)
    }

    /// The operands that `lens` sees. A chain of `&` or of `|` gives them all at once.
    fn parts<'a>(&self, lens: Lens, formula: &'a Formula) -> Vec<&'a Formula> {
        if self.is_hidden(lens, formula) {
            return Vec::new();
        } else if joint(formula).is_none() {
            return formula.operands().collect();
        }
        let (mut open, mut seen, mut parts) = (vec![formula], FxHashSet::default(), Vec::new());
        while let Some(link) = open.pop() {
            match link.view() {
                _ if !seen.insert(link) => {}
                View::Binary(operator, left, right)
                    if Some(operator) == joint(formula) && !self.is_hidden(lens, link) =>
                {
                    open.extend([right, left]);
                }
                _ => parts.push(link),
            }
        }
        parts
    }

    fn lower(&mut self, lens: Lens, formula: &Formula) -> Result<Id, Limit> {
        let mut stack = vec![formula];
        while let Some(&top) = stack.last() {
            let id_of = |it: &Formula| self.ids.get(&(lens, it.clone())).copied();
            if id_of(top).is_some() {
                stack.pop();
                continue;
            }
            let parts = self.parts(lens, top);
            let operands = Option::<Vec<Id>>::from_iter(parts.iter().map(|it| id_of(it)));
            self.pool.meter.tick(32 * (1 + parts.len()))?;
            match operands {
                Some(operands) => {
                    let id = self.lowered(lens, top, &operands)?;
                    self.ids.insert((lens, top.clone()), id);
                }
                None => stack.extend(parts.into_iter().rev()),
            }
        }
        Ok(self.ids[&(lens, formula.clone())])
    }

    fn lowered(&mut self, lens: Lens, formula: &Formula, operands: &[Id]) -> Result<Id, Limit> {
        if self.is_hidden(lens, formula) {
            return self.hide(Hidden::Whole(formula.clone()));
        }
        let [f, g] = [0, 1].map(|it| operands.get(it).copied().unwrap_or(Id::TRUE));
        let pool = &mut self.pool;
        match formula.view() {
            View::Constant(value) => Ok(Id::FALSE.negated_if(value)),
            View::Atom(_) => unreachable!("it is hidden"),
            View::Unary(operator, _) => match operator {
                Unary::Not => Ok(!f),
                Unary::Next | Unary::StrongNext if lens == Lens::Future => pool.next(f),
                Unary::StrongNext | Unary::Yesterday => self.hide(Hidden::Step(operator, f)),
                Unary::Next => Ok(!self.hide(Hidden::Step(Unary::StrongNext, !f))?),
                Unary::WeakYesterday => Ok(!self.hide(Hidden::Step(Unary::Yesterday, !f))?),
                Unary::Eventually | Unary::Once => pool.eventually(f),
                Unary::Always | Unary::Historically => pool.always(f),
            },
            View::Binary(operator, ..) => match operator {
                Binary::And => pool.and(operands),
                Binary::Or => pool.or(operands),
                Binary::Implies => pool.or(&[!f, g]),
                Binary::Iff | Binary::Xor => {
                    let g = g.negated_if(operator == Binary::Xor);
                    let cases = [pool.and(&[f, g])?, pool.and(&[!f, !g])?];
                    pool.or(&cases)
                }
                Binary::Until | Binary::Since => pool.until(f, g),
                Binary::Release | Binary::Triggered => pool.release(f, g),
                Binary::WeakUntil => pool.weak_until(f, g),
                Binary::StrongRelease => pool.strong_release(f, g),
            },
        }
    }

    fn hide(&mut self, hidden: Hidden) -> Result<Id, Limit> {
        if matches!(hidden, Hidden::Step(_, Id::FALSE)) {
            return Ok(Id::FALSE);
        }
        self.pool.atom(self.hidden.insert_full(hidden).0 as u32)
    }

    fn operands(&self, id: Id) -> Vec<Id> {
        match self.pool.node(id) {
            Node::Literal(variable, value) => match self.hidden[variable as usize] {
                Hidden::Step(_, operand) => vec![operand.negated_if(!value)],
                Hidden::Whole(_) => Vec::new(),
            },
            node => node.operands().to_vec(),
        }
    }

    /// A formula for `root`, if it has one of fewer than `size` symbols.
    fn raise(&mut self, lens: Lens, root: Id, size: u64) -> Result<Option<Formula>, Limit> {
        let mut stack = vec![root];
        while let Some(&top) = stack.last() {
            if self.spellings.contains_key(&(lens, top)) {
                stack.pop();
                continue;
            }
            let operands = self.operands(top);
            self.pool.meter.tick(32 * (1 + operands.len()))?;
            let known = operands.iter().map(|&it| self.spellings.get(&(lens, it)).cloned());
            let Some(parts) = Option::<Vec<Formula>>::from_iter(known) else {
                stack.extend(operands);
                continue;
            };
            // Building a long chain at each of its links would take quadratic memory.
            let is_chain = matches!(self.pool.node(top), Node::And(_) | Node::Or(_));
            let least = parts.iter().fold(0, |sum, it| self.size(it).saturating_add(sum + 1));
            if top == root && is_chain && least > size {
                return Ok(None);
            }
            let negated = self.spellings.get(&(lens, !top)).map(|it| !it.clone());
            let all = [self.spelled(lens, top, parts)].into_iter().chain(negated);
            let best = Vec::from_iter(all).into_iter().min_by_key(|it| self.size(it));
            self.spellings.extend(best.map(|it| ((lens, top), it)));
        }
        let found = self.spellings[&(lens, root)].clone();
        Ok((self.size(&found) < size).then_some(found))
    }

    /// The outermost operator of `id` over `parts`.
    fn spelled(&self, lens: Lens, id: Id, parts: Vec<Formula>) -> Formula {
        let side = usize::from(lens == Lens::Past);
        let unary = |operator| Formula::unary(operator, parts[parts.len() - 1].clone());
        let binary = |operator| Formula::binary(operator, parts[0].clone(), parts[1].clone());
        let chain = |operator| {
            let link = |all, it: &Formula| Formula::binary(operator, all, it.clone());
            parts[1..].iter().fold(parts[0].clone(), link)
        };
        match self.pool.node(id) {
            Node::Constant(value) => Formula::constant(value),
            Node::Literal(variable, value) => match (&self.hidden[variable as usize], value) {
                (Hidden::Whole(formula), true) => formula.clone(),
                (Hidden::Whole(formula), false) => !formula.clone(),
                (Hidden::Step(operator, _), true) => unary(*operator),
                (Hidden::Step(Unary::Yesterday, _), false) => unary(Unary::WeakYesterday),
                (Hidden::Step(..), false) => unary(Unary::Next),
            },
            Node::And(_) => chain(Binary::And),
            Node::Or(_) => chain(Binary::Or),
            Node::Next(_) => unary(Unary::Next),
            Node::Until(Id::TRUE, _) => unary([Unary::Eventually, Unary::Once][side]),
            Node::Release(Id::FALSE, _) => unary([Unary::Always, Unary::Historically][side]),
            Node::Until(..) => binary([Binary::Until, Binary::Since][side]),
            Node::Release(..) => binary([Binary::Release, Binary::Triggered][side]),
            Node::WeakUntil(..) if lens != Lens::Past => binary(Binary::WeakUntil),
            Node::StrongRelease(..) if lens != Lens::Past => binary(Binary::StrongRelease),
            // The past has no `W` and no `M`.
            Node::WeakUntil(..) => binary(Binary::Since) | parts[0].clone().historically(),
            Node::StrongRelease(..) => binary(Binary::Triggered) & parts[0].clone().once(),
        }
    }
}
