//! Each rule of rewriting, against the meaning on lassos.

use omegakit_logic::internal::{rewritten, rule_names};
use omegakit_testkit::formulas::{formula, patterned, words};
use omegakit_testkit::support::{config, samples, unlimited};
use proptest::prelude::*;

#[test]
fn each_rule_of_rewriting_keeps_the_meaning() {
    let (formulas, words) = (samples(patterned(), 12_000), samples(words(80), 1).remove(0));
    for (index, name) in rule_names().enumerate() {
        let changed = formulas.iter().filter_map(|formula| {
            let (result, applied) = rewritten(formula, 1 << index, &unlimited()).unwrap();
            (applied != 0).then_some((formula, result))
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
            let (result, _) = rewritten(&formula, rules, &unlimited())?;
            for word in &words {
                prop_assert_eq!(result.holds_on(word), formula.holds_on(word), "{} on {}", result, word);
            }
        }
    }
}
