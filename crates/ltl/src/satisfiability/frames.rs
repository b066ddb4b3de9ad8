//! How long sets of obligations must put one eventuality off, in the frames of Bradley, "SAT-based model
//! checking without unrolling".

use omegakit_automata_core::internal::support::{Charge, is_sorted_subset};
use omegakit_automata_core::{Budget, Limit};

use super::encoding::Encoding;
use super::solver::Literal;

/// What a lemma takes beside its obligations.
const BYTES_PER_LEMMA: usize = 64;

#[derive(Debug)]
struct Frame {
    /// Asks for a step that fulfils the eventuality, or leads out of this frame and all later ones.
    selector: Literal,
    lemmas: Vec<Vec<u32>>,
}

/// Each run from a superset of a lemma of frame `k` makes the promise in its first `k` steps. Frame 0 stands for
/// all states.
#[derive(Debug)]
pub(super) struct Frames {
    promise: Literal,
    frames: Vec<Frame>,
    bytes: usize,
    charge: Charge,
}

impl Frames {
    pub(super) fn new(promise: Literal, budget: &Budget) -> Self {
        Self { promise, frames: Vec::new(), bytes: 0, charge: Charge::new(budget) }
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

    /// For how many steps `state` is known to make the promise.
    pub(super) fn delay(&self, state: &[u32], encoding: &mut Encoding) -> Result<usize, Limit> {
        encoding.solver.meter.tick(self.bytes / BYTES_PER_LEMMA + self.frames.len())?;
        let covers = |frame: &Frame| frame.lemmas.iter().any(|it| is_sorted_subset(it, state));
        Ok(self.frames.iter().rposition(covers).unwrap_or(0))
    }

    /// Learns that `lemma` makes the promise for `delay` steps.
    pub(super) fn add(
        &mut self,
        lemma: Vec<u32>,
        delay: usize,
        encoding: &mut Encoding,
    ) -> Result<(), Limit> {
        let selector = self.selector(delay, encoding)?;
        encoding.avoid(&lemma, &[!selector, !self.promise])?;
        self.forget_supersets(&lemma, delay + 1);
        self.bytes += bytes(&lemma);
        self.frames[delay].lemmas.push(lemma);
        self.charge.set(self.bytes)
    }

    fn forget_supersets(&mut self, lemma: &[u32], frames: usize) {
        for frame in self.frames.iter_mut().take(frames) {
            let weaker = frame.lemmas.extract_if(.., |other| is_sorted_subset(lemma, other));
            self.bytes -= weaker.map(|it| bytes(&it)).sum::<usize>();
        }
    }

    /// Moves the lemmas before frame `end` as far on as they hold. If that empties a frame, the later ones are
    /// closed under steps: their lemmas make the promise for ever, and are refuted.
    pub(super) fn propagate(&mut self, end: usize, encoding: &mut Encoding) -> Result<(), Limit> {
        for delay in 1..end {
            let selector = self.selector(delay, encoding)?;
            for lemma in self.frames[delay].lemmas.clone() {
                if !encoding.has_step(&lemma, selector, &[])? {
                    self.add(lemma, delay + 1, encoding)?;
                }
            }
            if self.frames[delay].lemmas.is_empty() {
                for lemma in self.frames[delay..].iter_mut().flat_map(|it| it.lemmas.drain(..)) {
                    self.bytes -= bytes(&lemma);
                    encoding.refute(&lemma)?;
                }
                break;
            }
        }
        Ok(())
    }
}

fn bytes(lemma: &[u32]) -> usize {
    BYTES_PER_LEMMA + size_of_val(lemma)
}
