//! Each rule of rewriting, against the meaning on lassos.

use omegakit_testkit::formulas::{formula, patterned, words};
use omegakit_testkit::support::{config, samples, unlimited};
use proptest::prelude::*;

use super::{Id, Node, Pool, RULES};
use crate::{Binary, Formula};

impl Pool {
    fn formula(&self, root: Id) -> Formula {
        let mut built = vec![Formula::constant(true); self.count()];
        for id in self.closure(&[root]) {
            let get = |id: Id| built[id.index()].clone();
            let chain = |operands: &[Id], operator: Binary| {
                operands[1..]
                    .iter()
                    .fold(get(operands[0]), |all, &it| Formula::binary(operator, all, get(it)))
            };
            built[id.index()] = match self.node(id) {
                Node::Constant(value) => Formula::constant(value),
                Node::Literal(variable, true) => {
                    Formula::atom(self.alphabet.name(variable as usize))
                }
                Node::Literal(variable, false) => {
                    !Formula::atom(self.alphabet.name(variable as usize))
                }
                Node::And(operands) => chain(&operands, Binary::And),
                Node::Or(operands) => chain(&operands, Binary::Or),
                Node::Next(f) => get(f).next(),
                Node::Until(Id::TRUE, g) => get(g).eventually(),
                Node::Release(Id::FALSE, g) => get(g).always(),
                Node::Until(f, g) => get(f).until(get(g)),
                Node::WeakUntil(f, g) => get(f).weak_until(get(g)),
                Node::Release(f, g) => get(f).release(get(g)),
                Node::StrongRelease(f, g) => get(f).strong_release(get(g)),
            };
        }
        built.swap_remove(root.index())
    }
}

/// What the rules whose bits are set in `rules` make of `formula`. The testkit links another build of this
/// crate, so its formulas come in as text.
fn rewritten(formula: &impl ToString, rules: u64) -> Formula {
    let formula = formula.to_string().parse().unwrap();
    let (pool, root) = Pool::with_rules(&formula, rules, &unlimited()).unwrap();
    pool.formula(root)
}

#[test]
fn each_rule_of_rewriting_keeps_the_meaning() {
    let (formulas, words) = (samples(patterned(), 12_000), samples(words(80), 1).remove(0));
    let plain = Vec::from_iter(formulas.iter().map(|formula| rewritten(formula, 0)));
    for (index, (name, _)) in RULES.iter().enumerate() {
        let changed = formulas.iter().zip(&plain).filter_map(|(formula, plain)| {
            let result = rewritten(formula, 1 << index);
            (result != *plain).then_some((formula, result))
        });
        let checked = changed.take(150).inspect(|(formula, result)| {
            for word in &words {
                assert_eq!(
                    result.holds_on(word),
                    formula.holds_on(word),
                    "{name}: {formula} on {word}"
                );
            }
        });
        assert!(checked.count() >= 3, "{name} hardly applied");
    }
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn all_rules_together_keep_the_meaning(formula in prop_oneof![formula(5), patterned()], words in words(20)) {
        for rules in [0, !0] {
            let result = rewritten(&formula, rules);
            for word in &words {
                prop_assert_eq!(result.holds_on(word), formula.holds_on(word), "{} on {}", result, word);
            }
        }
    }
}
