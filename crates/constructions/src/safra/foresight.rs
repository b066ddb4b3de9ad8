//! Steps that are taken ahead of time, on all threads.
//!
//! The threads only read the table. A new macrostate gets its number, and a step is counted, when the
//! construction asks for it. So the result and the count of steps are those of one thread.

use omegakit_automata_core::Limit;
use omegakit_support::{Charged, Csr, NONE, parallel};

use super::Determinizer;
use super::step::{Step, Stepper};

/// The steps that a thread takes at a time.
const CHUNK: usize = 256;

#[derive(Debug)]
pub(super) struct Chunk {
    /// Each step after its source. The target is [`NONE`] if it was not in the table.
    steps: Vec<(u32, Step<u32>)>,
    /// For each step, the packed target if it was not.
    unknown: Charged<Csr<u32>>,
    taken: usize,
}

impl Determinizer<'_> {
    /// Prepares the calls of [`successor_on_any`](Self::successor_on_any) with these arguments. They must come
    /// in this order, with no other call for one of these macrostates.
    pub(crate) fn foresee(&mut self, calls: &[(u32, &[u32])]) -> Result<(), Limit> {
        let (macrostates, budget) = (&self.table.macrostates, self.table.meter.budget());
        let take = |index: usize, stepper: &mut Stepper<'_>, _: &mut _| {
            budget.check()?;
            let (mut steps, mut unknown) =
                (Vec::with_capacity(CHUNK), Charged::<Csr<u32>>::new(budget));
            for &(source, letters) in calls[index * CHUNK..].iter().take(CHUNK) {
                let Step { target, priority, work } =
                    stepper.step(&macrostates[source], |state| self.steps.on_any(state, letters));
                let known = macrostates.find(target);
                let packed = if known.is_none() { target } else { &[] };
                unknown.room((1, packed.len()))?.push_row(packed.iter().copied());
                steps.push((source, Step { target: known.unwrap_or(NONE), priority, work }));
            }
            Ok::<_, Limit>(Chunk { steps, unknown, taken: 0 })
        };
        let count = calls.len().div_ceil(CHUNK);
        self.foreseen = parallel::map(count, budget, || self.stepper.clone(), take)?.into();
        Ok(())
    }

    #[inline]
    pub(super) fn take_foreseen(&mut self, macrostate: u32) -> Option<Result<(u32, u32), Limit>> {
        let chunk = self.foreseen.front_mut().filter(|it| it.steps[it.taken].0 == macrostate)?;
        let Step { target, priority, work } = chunk.steps[chunk.taken].1;
        let result = match target {
            NONE => self.table.enter(Step {
                target: &chunk.unknown[chunk.taken as u32],
                priority,
                work,
            }),
            _ => self.table.meter.tick(work).map(|()| (target, priority)),
        };
        chunk.taken += 1;
        if chunk.taken == chunk.steps.len() {
            self.foreseen.pop_front();
        }
        Some(result)
    }
}
