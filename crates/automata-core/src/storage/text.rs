//! Labels as text, with HOA's operators.

use super::{LabelIndex, LabelNode};
use crate::internal::Labels;

/// A subformula with more atoms than this is named if it is shared: spelling out nested sharing
/// takes exponential space.
const LARGEST_REPEATED: usize = 256;

/// The same where the uses on edges count, of which there may be millions.
const LARGEST_REPEATED_ON_EDGES: usize = 48;

/// Writes labels, with `atom` giving the text of each proposition or letter.
#[derive(Debug)]
pub struct LabelText<'a> {
    labels: &'a Labels,
    atoms: Vec<String>,
    is_alias: Vec<bool>,
}

impl<'a> LabelText<'a> {
    /// Chooses the subformulas that get an alias.
    pub fn new(labels: &'a Labels, atom: impl Fn(usize) -> String) -> Self {
        let mut uses = vec![0; labels.count()];
        labels
            .ids()
            .flat_map(|id| labels.operands(id))
            .for_each(|operand| uses[operand.index()] += 1);
        Self::with_uses(labels, &uses, LARGEST_REPEATED, atom)
    }

    /// The same for the labels of some `edges`, each of which counts as a use. What they do not need gets no
    /// alias.
    pub fn for_edges(
        labels: &'a Labels,
        edges: impl Iterator<Item = LabelIndex>,
        atom: impl Fn(usize) -> String,
    ) -> Self {
        let mut uses = vec![0; labels.count()];
        edges.for_each(|label| uses[label.index()] += 1);
        for id in labels.ids().rev() {
            if uses[id.index()] > 0 {
                labels.operands(id).iter().for_each(|operand| uses[operand.index()] += 1);
            }
        }
        Self::with_uses(labels, &uses, LARGEST_REPEATED_ON_EDGES, atom)
    }

    fn with_uses(
        labels: &'a Labels,
        uses: &[usize],
        largest: usize,
        atom: impl Fn(usize) -> String,
    ) -> Self {
        let (mut sizes, mut is_alias, mut atoms) = (Vec::<usize>::new(), Vec::new(), Vec::new());
        for id in labels.ids() {
            let size = labels
                .operands(id)
                .iter()
                .map(|operand| sizes[operand.index()])
                .sum::<usize>()
                .max(1);
            is_alias.push(size > largest && uses[id.index()] > 1);
            sizes.push(if is_alias[id.index()] { 1 } else { size });
            atoms.push(if let LabelNode::Atom(index) = labels.get(id) {
                atom(index)
            } else {
                String::new()
            });
        }
        Self { labels, atoms, is_alias }
    }

    /// The names that texts may use, each with its definition in terms of earlier ones.
    pub fn aliases(&self) -> impl Iterator<Item = (String, String)> {
        let named = self.labels.ids().filter(|id| self.is_alias[id.index()]);
        named.map(|id| (format!("@a{}", id.index()), self.of(id)))
    }

    /// The alias of `label` if it has one, and else its text.
    pub fn shortest(&self, label: LabelIndex) -> String {
        if self.is_alias[label.index()] { format!("@a{}", label.index()) } else { self.of(label) }
    }

    /// The text of `label`, which may use the [`aliases`](Self::aliases).
    pub fn of(&self, label: LabelIndex) -> String {
        enum Piece {
            Text(&'static str),
            /// A label, and how tightly its context binds: 0 for `|`, 1 for `&`, 2 for `!`.
            Operand(LabelIndex, u8),
        }
        let (mut text, mut pieces) = (String::new(), vec![Piece::Operand(label, 0)]);
        while let Some(piece) = pieces.pop() {
            let (id, context) = match piece {
                Piece::Text(fixed) => {
                    text += fixed;
                    continue;
                }
                Piece::Operand(id, context) => (id, context),
            };
            let (operands, separator, binding) = match self.labels.get(id) {
                _ if id != label && self.is_alias[id.index()] => {
                    text += &format!("@a{}", id.index());
                    continue;
                }
                LabelNode::And(operands) => (operands, "&", 1),
                LabelNode::Or(operands) => (operands, " | ", 0),
                leaf => {
                    match leaf {
                        LabelNode::Not(operand) => {
                            pieces.extend([Piece::Operand(operand, 2), Piece::Text("!")])
                        }
                        LabelNode::Atom(_) => text += &self.atoms[id.index()],
                        constant => text.push(if constant == LabelNode::True { 't' } else { 'f' }),
                    }
                    continue;
                }
            };
            if context > binding {
                text.push('(');
                pieces.push(Piece::Text(")"));
            }
            for (position, &operand) in operands.iter().enumerate().rev() {
                pieces.push(Piece::Operand(operand, binding));
                pieces.extend((position > 0).then_some(Piece::Text(separator)));
            }
        }
        text
    }
}
