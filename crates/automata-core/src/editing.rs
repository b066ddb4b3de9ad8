//! What a builder offers to those who make one automaton from others.

use crate::internal::letters::{function_of, label_of};
use crate::internal::{Draft, LabelIndex, Labels};
use crate::{Acceptance, Alphabet, Automaton, AutomatonBuilder, Budget, Error, LabelId};
use omegakit_bdd::{Bdd, Function};
use omegakit_support::Meter;

impl AutomatonBuilder {
    /// Replaces the condition. Marks stay, so each must be among the new sets.
    pub fn set_acceptance(&mut self, acceptance: Acceptance) -> &mut Self {
        let marks = &self.0.draft.header.marks;
        let on_edges = self.0.draft.links.iter().map(|(_, link)| link.marks);
        let used = self.0.draft.state_marks.iter().copied().chain(on_edges);
        let last = used.filter_map(|id| marks[id].last().copied()).max();
        self.0.draft.header.acceptance = acceptance;
        self.0.marks(Vec::from_iter(last));
        self
    }

    /// Replaces the alphabet by another of its kind. Labels stay valid, and keep their names.
    ///
    /// A name may be left out if in the end no edge mentions it.
    pub fn set_alphabet(&mut self, alphabet: Alphabet) -> &mut Self {
        // Old positions stay until `build`, so that no label has to change.
        match self.0.draft.header.alphabet.union(&alphabet) {
            Ok(both) => (self.0.draft.header.alphabet, self.0.alphabet) = (both, Some(alphabet)),
            Err(error) => _ = self.0.require(false, || error.to_string()),
        }
        self
    }

    /// Copies a label of `automaton`. The alphabet must have the names that it mentions.
    ///
    /// ```
    /// # use omegakit_automata_core::*;
    /// let word = Lasso::new([], [Letter::valuation(["a"])])?;
    /// let other = Automaton::from_lasso(&Alphabet::propositions(["a"])?, &word)?;
    /// let mut builder = Automaton::builder(Alphabet::propositions(["b", "a"])?, Acceptance::all());
    /// let label = builder.import_label(&other, other.edges().next().unwrap().label());
    /// assert_eq!(label, builder.atom("a"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn import_label(&mut self, automaton: &Automaton, label: LabelId) -> LabelId {
        let (own, other) = (self.0.draft.header.alphabet.clone(), automaton.alphabet());
        let is_alike = own.is_propositional() == other.is_propositional();
        let exists = automaton.0.label_ids().has(label);
        if !(self.0.require(is_alike, || Error::AlphabetMismatch.to_string())
            && self.0.require(exists, || "a label belongs to another automaton".into()))
        {
            return LabelId::FALSE;
        }
        let (part, root) = automaton.0.header.labels.extract(label.index);
        let mut missing = None;
        let copy = self.0.add_label(|all| {
            all.import(&part, |all, atom| renamed(all, other.name(atom), &own, &mut missing))
                [root.index()]
        });
        if let Some(name) = missing {
            self.0.require(false, || format!("{name:?} is not in the alphabet"));
        }
        copy
    }

    /// `label` with `value` in the place of a proposition.
    pub fn cofactor(&mut self, label: LabelId, proposition: &str, value: bool) -> LabelId {
        let (label, position) = (self.0.label(label), self.0.proposition(proposition));
        let constant = if value { LabelIndex::TRUE } else { LabelIndex::FALSE };
        self.0.add_label(|all| {
            let (part, root) = all.extract(label);
            all.import(
                &part,
                |all, atom| {
                    if Some(atom) == position { constant } else { all.atom(atom as u32) }
                },
            )[root.index()]
        })
    }

    /// The label that holds where `label` does for some values of `propositions`. It does not
    /// mention them. Negate both labels to quantify over all values.
    ///
    /// # Errors
    /// Fails if `budget` runs out.
    pub fn exists(
        &mut self,
        label: LabelId,
        propositions: impl IntoIterator<Item = impl AsRef<str>>,
        budget: &Budget,
    ) -> Result<LabelId, Error> {
        let bound = propositions.into_iter().filter_map(|name| self.0.proposition(name.as_ref()));
        let bound = Vec::from_iter(bound.map(|position| (position as u32, true)));
        let (label, mut bdd) = (self.0.label(label), Bdd::new(budget));
        let (function, bound) =
            (function_of(&mut bdd, &self.0.draft.header.labels, label)?, bdd.cube(bound)?);
        let rest = bdd.exists(function, bound)?;
        let result = label_of(&mut bdd, rest, &mut self.0.draft.header.labels);
        Ok(result.map(|index| self.0.add_label(|_| index))?)
    }

    /// Whether some letter satisfies `label`.
    ///
    /// # Errors
    /// Fails if `budget` runs out, or the label belongs to another automaton.
    pub fn is_satisfiable(&self, label: LabelId, budget: &Budget) -> Result<bool, Error> {
        let header = &self.0.draft.header;
        if !self.0.ids.has(label) {
            return Err(Error::Invalid("a label belongs to another automaton".into()));
        } else if header.alphabet.is_propositional() {
            return Ok(
                function_of(&mut Bdd::new(budget), &header.labels, label.index)? != Function::FALSE
            );
        }
        let ((part, root), mut meter) = (header.labels.extract(label.index), Meter::new(budget));
        for name in self.0.alphabet.as_ref().unwrap_or(&header.alphabet).names() {
            meter.tick(part.count())?;
            let letter = header.alphabet.index_of(name);
            if part.holds(root, |atom| Some(atom) == letter) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The atom of `name` in `alphabet`. A name that it lacks is noted in `missing`.
fn renamed<'a>(
    labels: &mut Labels,
    name: &'a str,
    alphabet: &Alphabet,
    missing: &mut Option<&'a str>,
) -> LabelIndex {
    let Some(position) = alphabet.index_of(name) else {
        missing.get_or_insert(name);
        return LabelIndex::FALSE;
    };
    labels.atom(position as u32)
}

/// Moves the labels of the edges to `alphabet`.
pub(crate) fn change_alphabet(draft: &mut Draft, alphabet: Alphabet) -> Result<(), Error> {
    let header = &mut draft.header;
    let (mut used, mut known) = (Labels::default(), vec![None; header.labels.count()]);
    for (_, link) in &mut draft.links {
        link.label = used.import_one(&header.labels, link.label, &mut known);
    }
    let (mut labels, mut missing) = (Labels::default(), None);
    let copies = labels.import(&used, |labels, atom| {
        renamed(labels, header.alphabet.name(atom), &alphabet, &mut missing)
    });
    if let Some(name) = missing {
        return Err(Error::Invalid(format!("an edge mentions {name:?}, which the alphabet lacks")));
    }
    draft.links.iter_mut().for_each(|(_, link)| link.label = copies[link.label.index()]);
    (header.alphabet, header.labels) = (alphabet, labels);
    Ok(())
}
