//! Writing automata in any format, and choosing one.

use omegakit_automata_core::{AnyAutomaton, Budget, Error};

use crate::{Format, aldebaran, ba, mata, to_ba, to_hoa};

impl Format {
    /// The format for `result`, which was made from a file in this one.
    ///
    /// That is the same format, unless `.aut` cannot hold the result, as when it needs a condition. Then
    /// it is `.ba`, or HOA if `.ba` cannot spell a letter, or `.mata` for finite words. For a circuit it is HOA.
    ///
    /// ```
    /// # use omegakit_formats::{Format, parse};
    /// let automaton = parse("des (0,1,1)\n(0,tick,0)")?;
    /// assert_eq!(Format::Aldebaran.for_result(&automaton), Format::Aldebaran);
    /// # Ok::<(), omegakit_automata_core::Error>(())
    /// ```
    #[must_use]
    pub fn for_result(self, result: impl Into<AnyAutomaton>) -> Self {
        let result = result.into();
        match self {
            Self::Hoa | Self::Ba => self,
            Self::Aldebaran | Self::Mata if result.is_finite() => Self::Mata,
            Self::Aldebaran if aldebaran::can_hold(&result) => Self::Aldebaran,
            Self::Aldebaran if result.alphabet().names().all(ba::survives_reading) => Self::Ba,
            Self::Aldebaran | Self::Aiger | Self::Mata => Self::Hoa,
        }
    }

    /// Why the text of `automaton` in this format could mislead, if it could: a sentence for a user.
    #[must_use]
    pub fn caveat(self, automaton: impl Into<AnyAutomaton>) -> Option<String> {
        let automaton = (self == Self::Ba).then(|| automaton.into())?;
        let words = automaton
            .is_finite()
            .then(|| ".ba does not say that the words are finite, as .mata and HOA do".to_owned());
        let all = words.into_iter().chain(ba::caveat(automaton.alphabet()));
        all.reduce(|one, other| format!("{one}; {other}"))
    }
}

/// The text of an automaton in `format`; see [`to_hoa`] and [`to_ba`].
///
/// # Errors
/// Fails if the format cannot hold the automaton, or if `budget` runs out. Only HOA holds
/// alternation, and `.aut` needs named letters and that every state accepts. `.mata` holds finite words
/// only, and `.ba` does not record that they are.
///
/// ```
/// # use omegakit_automata_core::Budget;
/// # use omegakit_formats::{Format, parse, write};
/// let text = write(parse("a,p->p")?, Format::Aldebaran, &Budget::unlimited())?;
/// assert_eq!(text, "des (0,1,1)\n(0,\"a\",0)\n");
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn write(
    automaton: impl Into<AnyAutomaton>,
    format: Format,
    budget: &Budget,
) -> Result<String, Error> {
    match (format, automaton.into()) {
        (Format::Hoa, automaton) => to_hoa(automaton),
        (Format::Aldebaran, automaton) => aldebaran::write(&automaton, budget),
        (Format::Mata, automaton) => mata::write(&automaton, budget),
        (Format::Ba, AnyAutomaton::Nondeterministic(automaton)) => to_ba(&automaton, budget),
        (Format::Aiger, _) => Err(Error::Unsupported(
            "an automaton is no circuit; make one of it with `circuits::of_machine`".into(),
        )),
        (Format::Ba, _) => Err(Error::Unsupported(
            ".ba cannot hold an alternating automaton; convert it to Büchi first".into(),
        )),
    }
}
