//! The line that shows on a terminal that work goes on.

use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

#[derive(Debug)]
pub struct Progress {
    bar: Option<ProgressBar>,
    /// Of a batch, how many pairs are answered and how many there are.
    pub pairs: Option<(usize, usize)>,
}

impl Progress {
    pub const fn new() -> Self {
        Self { bar: None, pairs: None }
    }

    pub fn show(&mut self, elapsed: Duration, steps: u64) {
        let template = match self.pairs {
            Some(_) => "{bar:30} {pos}/{len} pairs, {elapsed}",
            None => "{spinner} working: {elapsed}, {msg} million steps",
        };
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template(template).expect("the template is fixed");
            ProgressBar::no_length().with_style(style).with_elapsed(elapsed)
        });
        if let Some((done, all)) = self.pairs {
            bar.update(|state| {
                state.set_len(all as u64);
                state.set_pos(done as u64);
            });
        }
        bar.set_message((steps / 1_000_000).to_string());
        bar.tick();
    }

    pub fn clear(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
        }
    }
}
