//! The classical kinds of condition, and their names in HOA.

use super::formula::{Formula, Term};
use super::normal::NormalForms;
use super::{Acceptance, Parity};

/// A classical kind of [`Acceptance`]. It depends on neither the order of the operands nor the
/// numbers of the sets, and the edges outside a set count as a set too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum AcceptanceKind {
    /// `t`.
    All,
    /// `f`.
    None,
    /// One `Inf` term.
    Buchi,
    /// One `Fin` term.
    CoBuchi,
    /// A conjunction of `Inf` terms.
    GeneralizedBuchi,
    /// A disjunction of `Fin` terms.
    GeneralizedCoBuchi,
    /// A disjunction of pairs `Fin & Inf`. A pair may lack one of its terms.
    Rabin,
    /// A conjunction of pairs `Fin | Inf`. A pair may lack one of its terms.
    Streett,
    /// A chain of `Inf | …` and `Fin & …`.
    Parity,
    /// A disjunction of conjunctions, each with at most one `Fin` term.
    GeneralizedRabin,
    /// Any condition.
    EmersonLei,
}

impl Acceptance {
    /// The narrowest kind that this condition [`is`](Self::is). A single pair counts as Rabin or
    /// Streett, though it is a parity condition too.
    ///
    /// ```
    /// # use omegakit_automata_core::{Acceptance, AcceptanceKind};
    /// let both = Acceptance::inf(1) & Acceptance::inf(0);
    /// assert_eq!(both.kind(), AcceptanceKind::GeneralizedBuchi);
    /// ```
    #[must_use]
    pub fn kind(&self) -> AcceptanceKind {
        use AcceptanceKind::*;
        let has_whole_pairs = |formula: &Formula| {
            flat_clauses(formula)
                .is_some_and(|clauses| clauses.iter().all(|&counts| counts == (1, 1)))
        };
        let simple = [All, None, Buchi, CoBuchi, GeneralizedBuchi, GeneralizedCoBuchi];
        if let Some(kind) = simple.into_iter().find(|&kind| self.is(kind)) {
            kind
        } else if has_whole_pairs(&self.formula) {
            Rabin
        } else if has_whole_pairs(&self.formula.dual()) {
            Streett
        } else {
            let general = [Parity, Rabin, Streett, GeneralizedRabin];
            general.into_iter().find(|&kind| self.is(kind)).unwrap_or(EmersonLei)
        }
    }

    /// Whether this condition is of a kind, perhaps as a special case: Büchi is also Rabin.
    #[must_use]
    pub fn is(&self, kind: AcceptanceKind) -> bool {
        use AcceptanceKind::*;
        let is_dual = matches!(kind, All | Buchi | GeneralizedBuchi | Streett);
        let formula = if is_dual { self.formula.dual() } else { self.formula.clone() };
        let Some(clauses) = flat_clauses(&formula) else {
            return kind == EmersonLei || kind == Parity && formula.priorities().is_some();
        };
        match kind {
            All | None => clauses.is_empty(),
            Buchi | CoBuchi => clauses == [(1, 0)],
            GeneralizedBuchi | GeneralizedCoBuchi => clauses.iter().all(|&counts| counts == (1, 0)),
            Rabin | Streett => clauses.iter().all(|&(fin, inf)| fin <= 1 && inf <= 1),
            Parity => formula.priorities().is_some(),
            GeneralizedRabin => clauses.iter().all(|&(fin, _)| fin <= 1),
            EmersonLei => true,
        }
    }

    /// The name of this condition in HOA's `acc-name`, if it has one. Operands may come in any
    /// order, but a name fixes the numbers of the sets. Where several names fit, it is the one that the
    /// condition was read or constructed under; equality ignores that, and `&`, `|` and `!` forget it.
    #[must_use]
    pub fn name(&self) -> Option<String> {
        if let Some(name) = &self.preferred_name {
            return Some(name.to_string());
        }
        let named = self.named_candidates();
        let mut forms = NormalForms::default();
        let own = forms.add(&self.formula);
        let spelled_alike = named.iter().find(|(_, condition)| condition == self);
        let found = spelled_alike
            .or_else(|| named.iter().find(|(_, condition)| forms.add(&condition.formula) == own));
        found.map(|(name, _)| name.clone())
    }

    /// Whether `name` is a name of this condition, up to its spelling.
    pub(super) fn has_name(&self, name: &str) -> bool {
        let mut forms = NormalForms::default();
        self.named_candidates().iter().any(|(candidate, condition)| {
            candidate == name && forms.add(&condition.formula) == forms.add(&self.formula)
        })
    }

    /// The conditions with a name that have as many sets as this one.
    fn named_candidates(&self) -> Vec<(String, Self)> {
        let sets = self.sets;
        // Each of them mentions all of its sets, which also bounds the work here.
        if self.formula.atoms().len() != sets as usize {
            return Vec::new();
        }
        let mut named = vec![
            ("all".to_owned(), Self::all()),
            ("none".to_owned(), Self::none()),
            ("Buchi".to_owned(), Self::buchi()),
            ("co-Buchi".to_owned(), Self::co_buchi()),
            (format!("generalized-Buchi {sets}"), Self::generalized_buchi(sets)),
            (format!("generalized-co-Buchi {sets}"), !Self::generalized_buchi(sets)),
            (format!("parity min even {sets}"), Self::parity(Parity::MinEven, sets)),
            (format!("parity min odd {sets}"), Self::parity(Parity::MinOdd, sets)),
            (format!("parity max even {sets}"), Self::parity(Parity::MaxEven, sets)),
            (format!("parity max odd {sets}"), Self::parity(Parity::MaxOdd, sets)),
            (format!("Rabin {}", sets / 2), Self::rabin(sets / 2)),
            (format!("Streett {}", sets / 2), Self::streett(sets / 2)),
        ];
        named.extend(self.generalized_rabin_candidate());
        named.retain(|(_, condition)| condition.sets == sets);
        named
    }

    /// Each `Fin` set starts a clause, whose `Inf` sets follow it.
    fn generalized_rabin_candidate(&self) -> Option<(String, Self)> {
        let fin = |term: &Term| if let Term::Fin(atom) = term { Some(atom.set) } else { None };
        let mut starts: Vec<u32> =
            self.formula.0.iter().filter_map(fin).chain([self.sets]).collect();
        starts.sort_unstable();
        starts.dedup();
        let clauses = starts.windows(2).map(|ends| {
            (ends[0] + 1..ends[1]).fold(Self::fin(ends[0]), |clause, set| clause & Self::inf(set))
        });
        let condition = clauses.reduce(|one, other| one | other)?;
        let sizes: String =
            starts.windows(2).map(|ends| format!(" {}", ends[1] - ends[0] - 1)).collect();
        Some((format!("generalized-Rabin {}{sizes}", starts.len() - 1), condition))
    }
}

/// How many `Fin` and `Inf` terms each clause has, if the formula is a disjunction of clauses.
fn flat_clauses(formula: &Formula) -> Option<Vec<(usize, usize)>> {
    let mut forms = NormalForms::default();
    let root = forms.add(formula);
    if forms.node(root).term == Term::Constant(false) {
        return Some(Vec::new());
    }
    let count = |clause: u32| {
        forms.chain(clause, Term::And).into_iter().try_fold((0, 0), |(fin, inf), part| match forms
            .node(part)
            .term
        {
            Term::Fin(_) => Some((fin + 1, inf)),
            Term::Inf(_) => Some((fin, inf + 1)),
            Term::Constant(_) => Some((fin, inf)),
            Term::And | Term::Or => None,
        })
    };
    forms.chain(root, Term::Or).into_iter().map(count).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn inf(set: u32) -> Acceptance {
        Acceptance::inf(set)
    }

    fn fin(set: u32) -> Acceptance {
        Acceptance::fin(set)
    }

    #[test]
    fn kinds_and_names_ignore_the_spelling() {
        use AcceptanceKind::*;
        let rows = [
            (Acceptance::all() | Acceptance::none(), All, Some("all")),
            (Acceptance::none(), None, Some("none")),
            (inf(0) & inf(0) & Acceptance::all(), Buchi, Some("Buchi")),
            (inf(1 << 30), Buchi, Option::None),
            (Acceptance::inf_outside(0), Buchi, Option::None),
            (fin(0), CoBuchi, Some("co-Buchi")),
            (inf(1) & (inf(2) & inf(0)), GeneralizedBuchi, Some("generalized-Buchi 3")),
            (fin(1) | fin(0), GeneralizedCoBuchi, Some("generalized-co-Buchi 2")),
            (inf(3) & fin(2) | fin(0) & inf(1), Rabin, Some("Rabin 2")),
            (inf(0) & fin(1) | fin(2) & inf(3), Rabin, Option::None),
            (fin(0) | inf(1), Streett, Some("Streett 1")),
            (inf(1) | fin(0), Streett, Some("parity max odd 2")),
            ((inf(3) | fin(2)) & (fin(0) | inf(1)), Streett, Some("Streett 2")),
            (inf(2) & fin(1) | inf(0), Parity, Some("parity min even 3")),
            (Acceptance::parity(super::Parity::MaxOdd, 6), Parity, Some("parity max odd 6")),
            (fin(0) & inf(1) & inf(2) | fin(3), GeneralizedRabin, Some("generalized-Rabin 2 2 0")),
            ((fin(0) | fin(1)) & (fin(2) | fin(3)), EmersonLei, Option::None),
        ];
        for (condition, kind, name) in rows {
            assert_eq!(
                (condition.kind(), condition.name().as_deref()),
                (kind, name),
                "{condition}"
            );
            assert!(condition.is(kind) && condition.is(EmersonLei), "{condition}");
        }
    }

    #[test]
    fn special_cases_belong_to_the_general_kinds() {
        use AcceptanceKind::*;
        for kind in [GeneralizedBuchi, Rabin, Streett, Parity, GeneralizedRabin] {
            assert!(inf(0).is(kind) && Acceptance::all().is(kind), "{kind:?}");
        }
        assert!(!fin(0).is(GeneralizedBuchi) && !(inf(0) & inf(1)).is(Parity));
    }
}
