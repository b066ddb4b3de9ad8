//! `autfilt`: the calls that other tools make to that program.

use std::path::{Path, PathBuf};

use omegakit::formats::Reader;
use omegakit::shape::{self, Shape};
use omegakit::{AnyAutomaton, Automaton, Error, constructions, inclusion, operations};

use super::drop_in::{preferring_determinism, refuse_json};
use super::nondeterministic;
use super::remove_ap::Removals;
use super::spot_output::{Destination, Style};
use super::spot_view::{self, with_one_start};
use crate::args::Engine;
use crate::failure::{Failure, Status, display_name};
use crate::session::Session;
use crate::spot_args::Autfilt;
use crate::stream::Opened;
use crate::{input, operands, watchdog};

/// Of a file that an option names, autfilt takes the first automaton.
fn first_automata(paths: &[PathBuf], session: &Session) -> Result<Vec<AnyAutomaton>, Failure> {
    let first = |path: &PathBuf| {
        if let Some((formula, is_finite)) = operands::formula(path, &Default::default(), session)? {
            return operands::automaton_of(formula.into(), is_finite, &session.budget);
        }
        let bytes = input::bytes(path, &session.budget)?;
        let first =
            Reader::new(&bytes, &session.budget).and_then(|mut reader| reader.next().transpose());
        first.map_err(|error| Failure::in_file(path, error))?.ok_or_else(|| {
            Failure::Message(format!("{}: the file holds no automaton", display_name(path)))
        })
    };
    paths.iter().map(first).collect()
}

/// The options, with the automata that they name.
struct Call<'a> {
    options: &'a Autfilt,
    session: &'a Session,
    shape: Option<Shape>,
    removals: Removals,
    included_in: Vec<AnyAutomaton>,
    equivalent_to: Vec<AnyAutomaton>,
    intersect: Vec<AnyAutomaton>,
    product: Vec<AnyAutomaton>,
    product_or: Vec<AnyAutomaton>,
    sum: Vec<AnyAutomaton>,
}

pub fn run(options: &Autfilt, session: &Session) -> Result<Status, Failure> {
    refuse_json(session)?;
    session.require_infinite("the stand-in for autfilt; use omegakit's own commands")?;
    if options.count && options.output.is_some() {
        return Err("--count prints no automaton, so it cannot go with --output".into());
    }
    if options.equivalent_to.len() > 1 {
        return Err("--equivalent-to can be given only once".into());
    }
    let mut destination = Destination::new(options.output.as_deref())?;
    let style = Style::new(options.hoaf.as_deref())?;
    let call = Call {
        options,
        session,
        shape: options.shape.options(&options.order)?.shape(),
        removals: Removals::new(&options.remove_ap)?,
        included_in: first_automata(&options.included_in, session)?,
        equivalent_to: first_automata(&options.equivalent_to, session)?,
        intersect: first_automata(options.intersect.as_slice(), session)?,
        product: first_automata(&options.product, session)?,
        product_or: first_automata(&options.product_or, session)?,
        sum: first_automata(&options.sum, session)?,
    };
    let mut count = 0;
    let mut filter = |input: input::Input| {
        let automaton = call.prepared(input.automaton)?;
        let is_kept = call.matches(&automaton)? != options.invert_match;
        count += usize::from(is_kept);
        if !is_kept || options.quiet || options.count {
            return Ok(());
        }
        destination.write(style.text(call.transformed(automaton)?)?)
    };
    let mut paths: Vec<&Path> =
        options.file.iter().chain(&options.files).map(PathBuf::as_path).collect();
    paths.extend(paths.is_empty().then_some(Path::new("-")));
    for path in paths {
        Opened::new(path, session)?.try_for_each(session, &mut filter)?;
    }
    watchdog::settle();
    if options.count {
        crate::output::print(&format!("{count}\n"))?;
    }
    destination.close().map(|()| (count > 0).into())
}

impl Call<'_> {
    fn plain(&self, automaton: &AnyAutomaton) -> Result<Automaton, Failure> {
        nondeterministic(automaton.clone(), self.session)
    }

    /// As in autfilt, the filters see the simplified acceptance. They must also see alternation,
    /// so an automaton that has it waits until they are done.
    fn prepared(&self, automaton: AnyAutomaton) -> Result<AnyAutomaton, Failure> {
        Ok(match automaton {
            AnyAutomaton::Nondeterministic(plain) if self.options.simplify_acceptance => {
                constructions::simplify_acceptance(&plain, &self.session.budget)?.into()
            }
            other => other,
        })
    }

    fn matches(&self, automaton: &AnyAutomaton) -> Result<bool, Failure> {
        let (options, budget) = (self.options, &self.session.budget);
        let config = self.session.inclusion(Engine::Auto);
        let has = |test: &dyn Fn(&Automaton) -> Result<bool, Error>, option: &str| match automaton {
            AnyAutomaton::Nondeterministic(plain) => Ok(test(&with_one_start(plain.clone())?)?),
            _ => {
                Err(Failure::Message(format!("{option} is not supported for alternating automata")))
            }
        };
        let is_alternating = matches!(automaton, AnyAutomaton::Alternating(_));
        if options.is_alternating && !is_alternating
            || options.is_deterministic
                && (is_alternating
                    || !has(&|it| spot_view::is_deterministic(it, budget), "--is-deterministic")?)
            || options.is_complete
                && !has(&|it| omegakit::is_complete(it, budget), "--is-complete")?
            || options.is_colored && !spot_view::is_colored(automaton)
            || options.is_empty && !omegakit::is_empty(&self.plain(automaton)?, budget)?
        {
            return Ok(false);
        }
        for other in &self.intersect {
            let both =
                constructions::intersection(&self.plain(automaton)?, &self.plain(other)?, budget)?;
            if omegakit::is_empty(&both, budget)? {
                return Ok(false);
            }
        }
        for larger in &self.included_in {
            if !inclusion::check(automaton, larger, &config, budget)?.holds() {
                return Ok(false);
            }
        }
        self.equivalent_to.first().map_or(Ok(true), |equal| {
            Ok(inclusion::equivalence(automaton, equal, &config, budget)?.holds())
        })
    }

    fn transformed(&self, mut automaton: AnyAutomaton) -> Result<AnyAutomaton, Failure> {
        let (config, budget) = (operations::Config::default(), &self.session.budget);
        if self.options.simplify_acceptance && matches!(automaton, AnyAutomaton::Alternating(_)) {
            automaton = self.prepared(self.plain(&automaton)?.into())?;
        }
        if self.removals.change(automaton.alphabet()) {
            automaton = self.removals.apply(self.plain(&automaton)?, budget)?.into();
        }
        let in_step = config.clone().keep_determinism(true);
        let steps =
            [(&self.product, None), (&self.product_or, Some(&in_step)), (&self.sum, Some(&config))];
        for (others, union) in steps {
            for other in others {
                let (left, right) = (self.plain(&automaton)?, self.plain(other)?);
                let outcome = match union {
                    Some(config) => operations::union(&left, &right, config, budget),
                    None => operations::product(&left, &right, &config, budget),
                };
                automaton = outcome?.into_automaton().into();
            }
        }
        let Some(shape) = self.shape.clone() else {
            return Ok(match self.options.complement {
                true => constructions::complement(automaton, &Default::default(), budget)?.into(),
                false => automaton,
            });
        };
        let shaped = |shape: &Shape| match self.options.complement {
            true => {
                let config = constructions::Config::default().shape(shape.clone());
                constructions::complement(&automaton, &config, budget)
            }
            false => shape::reshape(&automaton, shape, budget),
        };
        Ok(preferring_determinism(shape, shaped)?.into())
    }
}
