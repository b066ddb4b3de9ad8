//! The options of synthesis.

use omegakit_inclusion as inclusion;

/// The form in which a controller or a counter-strategy is given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// An automaton, with a state for each value of its memory.
    #[default]
    Machine,
    /// A circuit, which can be exponentially smaller.
    Circuit,
    /// None is built, which is quicker.
    Verdict,
}

/// The options of [`realize`](crate::realize) and [`synthesize`](crate::synthesize).
#[derive(Clone, Debug)]
pub struct Config {
    pub(crate) form: Form,
    pub(crate) reduce: bool,
    pub(crate) moore: bool,
    pub(crate) counter_strategy: bool,
    pub(crate) core: bool,
    pub(crate) verify: bool,
    pub(crate) inputs: Option<Vec<String>>,
    pub(crate) inclusion: inclusion::Config,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            form: Form::default(),
            reduce: true,
            moore: false,
            counter_strategy: false,
            core: false,
            verify: false,
            inputs: None,
            inclusion: inclusion::Config::default(),
        }
    }
}

impl Config {
    /// What is built. By default, a machine.
    #[must_use]
    pub fn form(mut self, form: Form) -> Self {
        self.form = form;
        self
    }

    /// Whether the controller is made smaller, as it is by default.
    #[must_use]
    pub fn reduce(mut self, reduce: bool) -> Self {
        self.reduce = reduce;
        self
    }

    /// Asks for a controller that sets the outputs of a step before it sees the inputs of that step, even if the
    /// specification does not.
    #[must_use]
    pub fn moore(mut self, on: bool) -> Self {
        self.moore = on;
        self
    }

    /// Whether an unrealizable specification gets the environment's winning strategy.
    #[must_use]
    pub fn counter_strategy(mut self, on: bool) -> Self {
        self.counter_strategy = on;
        self
    }

    /// Insists on the [unrealizable core](crate::Outcome::unrealizable_core). By default the search for it ends
    /// once it has cost about as much as the verdict.
    #[must_use]
    pub fn core(mut self, on: bool) -> Self {
        self.core = on;
        self
    }

    /// Insists on the [check](crate::Outcome::is_verified) of the result. By default that ends once it has cost
    /// about as much as the synthesis.
    #[must_use]
    pub fn verify(mut self, on: bool) -> Self {
        self.verify = on;
        self
    }

    /// Lists the inputs. Then each name of the specification must be an input or an output, and a listed
    /// name may be unused. By default they are those that the specification lists, or else all names that are no output.
    #[must_use]
    pub fn inputs(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.inputs = Some(names.into_iter().map(Into::into).collect());
        self
    }

    /// How a machine is checked against the specification.
    #[must_use]
    pub fn inclusion(mut self, config: inclusion::Config) -> Self {
        self.inclusion = config;
        self
    }
}
