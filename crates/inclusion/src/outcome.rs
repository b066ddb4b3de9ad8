use omegakit_automata_core::{Lasso, Stage};

/// One of two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// The first.
    Left,
    /// The second.
    Right,
}

/// The answer to a question about languages, with a counterexample if it is no.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) counterexample: Option<(Lasso, Side)>,
    pub(crate) is_vacuous: bool,
    pub(crate) notes: Vec<String>,
    pub(crate) stages: Vec<Stage>,
    pub(crate) certificate: Option<String>,
}

impl Outcome {
    /// Whether the answer is yes.
    #[must_use]
    pub fn holds(&self) -> bool {
        self.counterexample.is_none()
    }

    /// Whether the answer is yes only because the left side accepts no word at all, which often
    /// points to a mistake in a model. For equivalence, neither side accepts any. Under a condition
    /// that makes emptiness a hard problem of its own, this may go unnoticed.
    #[must_use]
    pub fn is_vacuous(&self) -> bool {
        self.is_vacuous
    }

    /// Sentences about what may surprise the one who asked, such as that the yes is vacuous.
    #[must_use]
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// A word that one side accepts and the other rejects. It has been replayed on both. It is
    /// [finite](Lasso::is_finite) if the question was about finite words or weak traces.
    #[must_use]
    pub fn counterexample(&self) -> Option<&Lasso> {
        self.counterexample.as_ref().map(|(word, _)| word)
    }

    /// The side that accepts the counterexample. For universality, the left side is "all words".
    #[must_use]
    pub fn accepted_by(&self) -> Option<Side> {
        self.counterexample.as_ref().map(|&(_, side)| side)
    }

    /// For a yes under [`Config::certify`](crate::Config::certify), the text of a proof that `omegakit-check`
    /// accepts for the files that the automata were read from. States go by their numbers, and over named
    /// letters by their names if they all have one.
    #[must_use]
    pub fn certificate(&self) -> Option<&str> {
        self.certificate.as_deref()
    }

    /// The steps that ran and what each cost. The last one decided.
    #[must_use]
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }
}
