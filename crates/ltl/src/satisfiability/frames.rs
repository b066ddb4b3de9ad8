//! How long sets of obligations must put one eventuality off, in the frames of Bradley, "SAT-based model
//! checking without unrolling".

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::Charge;

use super::encoding::Encoding;
use super::strength::Strength;
use omegakit_support::sat::Literal;

/// The clauses are renewed when those of forgotten lemmas outnumber the others by so many.
const MOST_STALE: usize = 64;

#[derive(Debug)]
struct Lemma {
    obligations: Vec<u32>,
    signature: u64,
    /// The successor that kept it from moving on, with its signature, until a lemma excludes that.
    obstacle: Option<(u64, Vec<u32>)>,
}

#[derive(Debug)]
struct Frame {
    /// Asks for a step that fulfils the eventuality, or leads out of this frame and all later ones.
    selector: Literal,
    lemmas: Vec<Lemma>,
}

/// Each run from a state that covers a lemma of frame `k` makes the promise in its first `k` steps. Frame 0
/// stands for all states.
#[derive(Debug)]
pub(super) struct Frames {
    promise: Literal,
    frames: Vec<Frame>,
    /// The clauses under the present selectors, and their obligations in all.
    clauses: usize,
    obligations: usize,
    /// The most obligations that an obstacle has had.
    longest_obstacle: usize,
    strength: Strength,
    charge: Charge,
}

impl Frames {
    pub(super) fn new(promise: Literal, strength: &Strength, budget: &Budget) -> Self {
        Self {
            promise,
            frames: Vec::new(),
            clauses: 0,
            obligations: 0,
            longest_obstacle: 0,
            strength: strength.clone(),
            charge: Charge::new(budget),
        }
    }

    /// The literal that asks for a step after which the promise may end within `delay` more.
    pub(super) fn selector(
        &mut self,
        delay: usize,
        encoding: &mut Encoding,
    ) -> Result<Literal, Limit> {
        while self.frames.len() <= delay {
            let selector = encoding.solver.selector()?;
            encoding.solver.add(match self.frames.last() {
                Some(earlier) => [!earlier.selector, selector],
                None => [!selector, !self.promise],
            })?;
            self.frames.push(Frame { selector, lemmas: Vec::new() });
        }
        Ok(self.frames[delay].selector)
    }

    /// A bound on the work of one pass over the lemmas.
    pub(super) fn size(&self) -> usize {
        1 + self.frames.len() + self.clauses
    }

    /// For how many steps `state` is known to make the promise.
    pub(super) fn delay(&self, state: &[u32]) -> usize {
        let absent = !self.strength.signature(state);
        let covers = |lemma: &Lemma| {
            lemma.signature & absent == 0 && self.strength.covers(state, &lemma.obligations)
        };
        self.frames.iter().rposition(|frame| frame.lemmas.iter().any(covers)).unwrap_or(0)
    }

    /// Learns that `core` makes the promise for `delay` steps.
    pub(super) fn add(
        &mut self,
        core: Vec<u32>,
        delay: usize,
        encoding: &mut Encoding,
    ) -> Result<(), Limit> {
        self.supersede(&core, delay);
        self.insert(
            Lemma { signature: self.strength.signature(&core), obligations: core, obstacle: None },
            delay,
            encoding,
        )
    }

    fn insert(&mut self, lemma: Lemma, delay: usize, encoding: &mut Encoding) -> Result<(), Limit> {
        let selector = self.selector(delay, encoding)?;
        encoding.avoid(&lemma.obligations, &[!selector, !self.promise])?;
        self.clauses += 1;
        self.obligations += lemma.obligations.len();
        self.frames[delay].lemmas.push(lemma);
        let numbers = self.obligations + self.clauses * self.longest_obstacle;
        self.charge.set(2 * self.clauses * size_of::<Lemma>() + numbers * size_of::<u32>())
    }

    /// Takes note that `core` makes the promise for `delay` steps, so that the lemmas there that cover it say
    /// nothing new.
    pub(super) fn supersede(&mut self, core: &[u32], delay: usize) {
        let bits = self.strength.signature(core);
        let covers = |signature: u64, state: &[u32]| {
            bits & !signature == 0 && self.strength.covers(state, core)
        };
        for frame in self.frames.iter_mut().take(delay.saturating_add(1)) {
            frame.lemmas.retain_mut(|lemma| {
                lemma.obstacle.take_if(|(signature, state)| covers(*signature, state));
                !covers(lemma.signature, &lemma.obligations)
            });
        }
    }

    /// Moves the lemmas before frame `end` as far on as they hold. If that empties a frame, the later ones are
    /// closed under steps: their lemmas make the promise for ever, and are returned to be refuted.
    pub(super) fn propagate(
        &mut self,
        end: usize,
        encoding: &mut Encoding,
    ) -> Result<Vec<Vec<u32>>, Limit> {
        self.renew_clauses(encoding)?;
        for delay in 1..end {
            let selector = self.selector(delay, encoding)?;
            while let Some(lemma) =
                self.frames[delay].lemmas.iter_mut().find(|it| it.obstacle.is_none())
            {
                if encoding.has_step(&lemma.obligations, selector)? {
                    let successor = encoding.successor();
                    self.longest_obstacle = self.longest_obstacle.max(successor.len());
                    lemma.obstacle = Some((self.strength.signature(&successor), successor));
                } else {
                    let core = lemma.obligations.clone();
                    self.add(core, delay + 1, encoding)?;
                }
                encoding.solver.meter.tick(self.size())?;
            }
            if self.frames[delay].lemmas.is_empty() {
                let closed = self.frames[delay..].iter_mut().flat_map(|it| it.lemmas.drain(..));
                return Ok(closed.map(|lemma| lemma.obligations).collect());
            }
        }
        Ok(Vec::new())
    }

    /// The solver can only forget a clause together with its selector.
    fn renew_clauses(&mut self, encoding: &mut Encoding) -> Result<(), Limit> {
        let lemmas: usize = self.frames.iter().map(|frame| frame.lemmas.len()).sum();
        if self.clauses > 2 * lemmas + MOST_STALE + self.frames.len() {
            (self.clauses, self.obligations) = (0, 0);
            for (delay, frame) in std::mem::take(&mut self.frames).into_iter().enumerate() {
                encoding.solver.add([!frame.selector])?;
                frame.lemmas.into_iter().try_for_each(|it| self.insert(it, delay, encoding))?;
            }
        }
        Ok(())
    }
}
