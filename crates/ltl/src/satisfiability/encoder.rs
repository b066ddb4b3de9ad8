//! From a formula to its [`Encoding`].

use omegakit_automata_core::{Budget, Limit};
use omegakit_logic::internal::{Id, Node, Pool};
use omegakit_support::{Charge, Charged, NONE, sort_unique};
use rustc_hash::FxHashMap;

use super::cone::Cone;
use super::encoding::{Encoding, Obligation};
use super::strength::Strength;
use crate::windows::Windows;
use omegakit_support::sat::{Literal, Solver};

/// Finding the cone of each state pays if the formula has this many times the variables of the first cone.
const LEAST_CONE_RATIO: usize = 3;

/// `fact` always holds, and any of the `options` may be asked for besides.
pub(super) fn encode(
    pool: &Pool,
    fact: Id,
    options: &[Id],
    budget: &Budget,
) -> Result<Encoding, Limit> {
    let _charge = Charge::of::<[u32; 12]>(pool.count(), budget)?;
    let mut solver = Solver::new(budget)?;
    let propositions =
        (0..pool.variable_count()).map(|_| solver.variable()).collect::<Result<_, _>>()?;
    let mut facts = pool.conjuncts(fact).to_vec();
    facts.extend(pool.definitions(&[&[fact], options].concat(), true));
    let closure = pool.closure(&[&facts, options].concat());
    let mut encoder = Encoder {
        pool,
        windows: Windows::new(pool, &closure),
        is_invariant: invariants(pool, &facts, &closure),
        literals: vec![Literal::TRUE; pool.count()],
        numbers: vec![NONE; pool.count()],
        families: FxHashMap::default(),
        places: Vec::new(),
        cone: Cone::new(budget),
        encoding: Encoding {
            solver,
            obligations: Charged::new(budget),
            strength: Strength::default(),
            promises: Charged::new(budget),
            propositions,
            visible: pool.alphabet.names().len(),
            initial: Vec::new(),
            options: Vec::new(),
            clashes: FxHashMap::default(),
            cone: None,
            passed_on: Vec::new(),
            within_reach: Vec::new(),
        },
    };
    closure.iter().try_for_each(|&id| encoder.encode(id))?;
    encoder.encoding.initial = encoder.obligations(&facts)?;
    for &option in options {
        let own = encoder.obligations(&pool.conjuncts(option))?;
        encoder.encoding.options.push(own);
    }
    let clashes = closure.iter().filter_map(|&id| encoder.clash(id)).collect();
    encoder.finish(clashes)
}

/// The formulas that the `facts` ask for at every position. They are facts of the solver, and in no state.
fn invariants(pool: &Pool, facts: &[Id], closure: &[Id]) -> Vec<bool> {
    let mut is_invariant = vec![false; pool.count()];
    for &id in facts {
        is_invariant[id.index()] = pool.under_always(id).is_some();
    }
    for &id in closure.iter().rev() {
        if is_invariant[id.index()] {
            let parts = pool.conjuncts(pool.under_always(id).unwrap_or(id));
            parts.into_iter().for_each(|part| is_invariant[part.index()] = true);
        }
    }
    is_invariant
}

struct Encoder<'a> {
    pool: &'a Pool,
    windows: Windows,
    is_invariant: Vec<bool>,
    /// For each formula, its literal and its number as an obligation.
    literals: Vec<Literal>,
    numbers: Vec<u32>,
    /// The first obligation of each family of windows.
    families: FxHashMap<(Id, bool), u32>,
    /// For each obligation: the first of its family, its strength, and its number.
    places: Vec<[u32; 3]>,
    cone: Cone,
    encoding: Encoding,
}

impl Encoder<'_> {
    /// The obligations of `id` and of its negation, if it is a window of `F`.
    fn clash(&self, id: Id) -> Option<Vec<u32>> {
        self.windows.ranked(id).filter(|((_, is_conjunction), _)| !is_conjunction)?;
        let number = |id: Id| Some(self.numbers[id.index()]).filter(|&it| it != NONE);
        [id].into_iter().chain(self.pool.conjuncts(!id)).map(number).collect()
    }

    /// Renumbers the obligations as [`Strength`] wants them.
    fn finish(self, clashes: Vec<Vec<u32>>) -> Result<Encoding, Limit> {
        let Self { mut places, mut cone, mut encoding, .. } = self;
        places.sort_unstable();
        let old = encoding.obligations.try_clone()?;
        let (mut numbers, mut weakest) = (vec![0; old.len()], Vec::new());
        encoding.within_reach.extend(0..old.len() as u32);
        encoding.passed_on.resize(encoding.solver.variable_count(), NONE);
        for family in places.chunk_by(|one, other| one[0] == other[0]) {
            let first = weakest.len() as u32;
            for (new, &[.., number]) in (first..).zip(family) {
                let obligation = old[number as usize];
                encoding.obligations[new as usize] = obligation;
                encoding.passed_on[obligation.next.variable()] = new;
                numbers[number as usize] = new;
                weakest.push(first);
            }
        }
        encoding.strength = Strength::new(weakest);
        for mut core in clashes {
            core.iter_mut().for_each(|it| *it = numbers[*it as usize]);
            let window = core[0];
            sort_unique(&mut core);
            encoding.strength.keep_strongest(&mut core);
            encoding.clashes.insert(window, core);
        }
        for state in encoding.options.iter_mut().chain([&mut encoding.initial]) {
            state.iter_mut().for_each(|it| *it = numbers[*it as usize]);
            sort_unique(state);
            encoding.strength.keep_strongest(state);
        }
        cone.spread(encoding.initial.iter().map(|&it| encoding.obligations[it as usize].now))?;
        let pays = LEAST_CONE_RATIO * cone.members().len() <= encoding.solver.variable_count();
        Ok(Encoding { cone: pays.then_some(cone), ..encoding })
    }

    fn encode(&mut self, id: Id) -> Result<(), Limit> {
        let (node, is_invariant) = (self.pool.node(id), self.is_invariant[id.index()]);
        let operands = node.clone().operands().into_iter().map(|it| self.literals[it.index()]);
        let operands = Vec::from_iter(operands);
        self.encoding.solver.meter.tick(64 + 32 * operands.len())?;
        let signed = |literal: Literal, value: bool| if value { literal } else { !literal };
        let own = match node {
            Node::Constant(value) => signed(Literal::TRUE, value),
            Node::Literal(at, value) => signed(self.encoding.propositions[at as usize], value),
            Node::Next(f) if self.pool.conjuncts(f).len() == 1 => self.next(f)?,
            _ if is_invariant => Literal::TRUE,
            _ => self.encoding.solver.variable()?,
        };
        self.literals[id.index()] = own;
        if is_invariant {
            self.cone.connect(Literal::TRUE, own)?;
            self.encoding.solver.add([own])?;
        }
        let clauses = match node {
            Node::Constant(_) | Node::Literal(..) => Vec::new(),
            Node::And(_) => operands.into_iter().map(|it| vec![it]).collect(),
            Node::Or(_) => vec![operands],
            Node::Next(f) => {
                let parts = self.pool.conjuncts(f).into_iter().map(|it| Ok(vec![self.next(it)?]));
                parts.collect::<Result<_, Limit>>()?
            }
            Node::Until(..) | Node::WeakUntil(..) => {
                let later = self.later(id, matches!(node, Node::Until(..)))?;
                vec![vec![operands[1], later], operands]
            }
            Node::Release(..) | Node::StrongRelease(..) => {
                let later = self.later(id, matches!(node, Node::StrongRelease(..)))?;
                vec![vec![operands[1]], vec![operands[0], later]]
            }
        };
        let mut needed = clauses.into_iter().filter(|it| own == Literal::TRUE || it[..] != [own]);
        needed.try_for_each(|clause| {
            clause.iter().try_for_each(|&part| self.cone.connect(own, part))?;
            self.encoding.solver.add(clause.into_iter().chain([!own]))
        })
    }

    /// The literal that passes `id` on to the next step.
    fn later(&mut self, id: Id, is_eventuality: bool) -> Result<Literal, Limit> {
        let next = self.next(id)?;
        if !is_eventuality {
            return Ok(next);
        }
        let promise = self.encoding.solver.variable()?;
        self.encoding.promises.push(promise)?;
        self.cone.connect(promise, next)?;
        self.encoding.solver.add([!promise, next]).map(|()| promise)
    }

    fn next(&mut self, id: Id) -> Result<Literal, Limit> {
        let number = self.obligation(id)?;
        Ok(number.map_or(Literal::TRUE, |it| self.encoding.obligations[it as usize].next))
    }

    fn obligations(&mut self, formulas: &[Id]) -> Result<Vec<u32>, Limit> {
        formulas.iter().filter_map(|&id| self.obligation(id).transpose()).collect()
    }

    fn obligation(&mut self, id: Id) -> Result<Option<u32>, Limit> {
        if self.is_invariant[id.index()] {
            return Ok(None);
        }
        let Encoding { solver, obligations, .. } = &mut self.encoding;
        if self.numbers[id.index()] == NONE {
            let next = solver.variable()?;
            let (number, window) = (obligations.len() as u32, self.windows.ranked(id));
            self.numbers[id.index()] = number;
            self.places.push(window.map_or([number, 0, number], |(family, rank)| {
                [*self.families.entry(family).or_insert(number), !rank, number]
            }));
            obligations.push(Obligation {
                now: self.literals[id.index()],
                next,
                implied: None,
                runs_out: window.is_some_and(|((_, is_conjunction), _)| is_conjunction),
            })?;
            if let Some(opposite) = obligations.get(self.numbers[(!id).index()] as usize) {
                solver.add([!next, !opposite.next])?;
            }
        }
        Ok(Some(self.numbers[id.index()]))
    }
}
