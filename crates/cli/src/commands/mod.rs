//! One module for each family of commands.

mod autfilt;
mod batch;
mod construct;
mod convert;
mod decide;
pub mod drop_in;
mod info;
mod isolated;
mod ltl2tgba;
mod ltlsynt;
mod operate;
mod reduce;
mod relation;
mod remove_ap;
mod requirements;
mod results;
mod sides;
mod solve;
mod spot_output;
mod spot_partition;
mod spot_view;
mod synthesize;
mod translate;
mod verdict;

use clap::CommandFactory;
use omegakit::operations;
use operate::Operator;

use crate::args::{Cli, Command, Include, Operands, ReduceMethod};
use crate::failure::{Failure, Status};
use crate::names;
use crate::session::Session;

pub fn run(command: Command, session: &Session) -> Result<Status, Failure> {
    match command {
        Command::Include(Include { batch: Some(list), search, .. }) => {
            batch::run(&list, &search, session)
        }
        Command::Include(Include { a: Some(a), b: Some(b), search, explain, .. }) => {
            decide::include(&a, &b, &search, explain, session)
        }
        Command::Include(_) => Err("include needs two files, or --batch".into()),
        Command::Equiv { a, b, search } => decide::equiv(&a, &b, &search, session),
        Command::Universal { a, search } => decide::universal(&a, &search, session),
        Command::Empty { a } => decide::empty(&a, session),
        Command::Accepts { a, word } => decide::accepts(&a, &word, session),
        Command::Convert { a, buchi, highlight, param, output } => {
            convert::run(&a, buchi, highlight.as_deref(), &param, output, session)
        }
        Command::Relation { kind, a, b } => relation::run(kind, &a, b.as_deref(), session),
        Command::Requirements { file, inputs, outputs } => {
            requirements::analyze(&file, [inputs, outputs], session)
        }
        Command::Monitor { file, log } => requirements::monitor(&file, &log, session),
        Command::Solve(options) => {
            session.require_infinite("parity games")?;
            solve::run(options, session)
        }
        Command::Synthesize(options) => synthesize::run(options, session),
        Command::Reduce { a, method, exact, weak, verify, output } => {
            let method = if exact { vec![ReduceMethod::Exact] } else { method };
            reduce::run(&a, &method, weak, verify, output, session)
        }
        Command::Complement { a, method, reduce, output } => {
            construct::complement(&a, method, reduce, output, session)
        }
        Command::Determinize { a, output } => construct::determinize(&a, output, session),
        Command::Product(Operands { a, b, output }) => {
            operate::combine(Operator::Product, &a, &b, output, session)
        }
        Command::Union(Operands { a, b, output }) => {
            operate::combine(Operator::Union, &a, &b, output, session)
        }
        Command::Difference(Operands { a, b, output }) => {
            operate::combine(Operator::Difference, &a, &b, output, session)
        }
        Command::Project { a, hide, output } => {
            operate::change_names(&a, output, session, |automaton, budget| {
                let hidden = names::listed(&hide, |it| automaton.alphabet().index_of(it).is_some());
                operations::project(automaton, &hidden, budget)
            })
        }
        Command::Rename { a, map, output } => {
            operate::change_names(&a, output, session, |automaton, budget| {
                operations::rename(automaton, &map, budget)
            })
        }
        Command::Translate { formulas, file, output } => {
            translate::run(&formulas, &file, output, session)
        }
        Command::Ltl2tgba(options) => ltl2tgba::run(&options, session),
        Command::Ltlsynt(options) => ltlsynt::run(&options, session),
        Command::Random(options) => construct::random(options, session),
        Command::Autfilt(options) => autfilt::run(&options, session),
        Command::Rabit { a, b, fastc } => drop_in::rabit(&a, &b, fastc, session),
        Command::Info { a } => info::run(&a, session),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "omegakit", &mut script);
            crate::output::print(&String::from_utf8_lossy(&script)).map(|()| Status::Yes)
        }
    }
}

/// The automaton itself if it is nondeterministic, or else an equivalent one that is.
pub fn nondeterministic(
    automaton: omegakit::AnyAutomaton,
    session: &Session,
) -> Result<omegakit::Automaton, Failure> {
    Ok(omegakit::constructions::without_alternation(automaton, &session.budget)?)
}
