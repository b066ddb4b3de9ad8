//! `autfilt` and `rabit`: the calls that other tools make to those programs.

use std::cell::LazyCell;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::Args;
use omegakit::formats::{self, Reader};
use omegakit::{AnyAutomaton, Error, accepted_word, constructions, inclusion};

use super::nondeterministic;
use crate::args::{Autfilt, Engine, Global};
use crate::failure::{Failure, Status, display_name, printable};
use crate::session::Session;
use crate::{input, output, stream, watchdog};

/// RABIT's options that tune its search and leave the question as it is.
const RABIT_TUNING: &str = "-fast -b -bw -blamin -blasub -c -cpt -d -de -DFS -eb -fplus -fs -jf -jf2 \
    -jq -l -par -q -qr -rd -SFS -sp -tp -v -v2";
/// Those that a number follows.
const RABIT_TUNING_BY_NUMBER: [&str; 2] = ["-blafixed", "-blaoffset"];

/// Where the name of the command stands: after the general options and their values.
fn command_position(arguments: &[OsString]) -> usize {
    let general = LazyCell::new(|| Global::augment_args(clap::Command::default()));
    let mut position = 1;
    while let Some(name) =
        arguments.get(position).and_then(|next| next.to_str()?.strip_prefix("--"))
    {
        let option = general.get_arguments().find(|option| option.get_long() == Some(name));
        position +=
            1 + usize::from(option.is_some_and(|option| option.get_action().takes_values()));
    }
    position
}

/// The arguments as clap can read them. Under the name `autfilt` the program is that subcommand.
pub fn normalised(mut arguments: Vec<OsString>) -> Vec<OsString> {
    if arguments
        .first()
        .is_some_and(|program| Path::new(program).file_stem().is_some_and(|name| name == "autfilt"))
    {
        arguments.splice(..1, ["omegakit".into(), "autfilt".into()]);
    }
    let position = command_position(&arguments);
    if arguments.get(position).is_some_and(|command| command == "autfilt") {
        // `-Ht` is `-H=t`. Without the sign, clap would also take a file after `-H` for its value.
        for argument in arguments.iter_mut().take_while(|argument| *argument != "--") {
            if let Some((flags, style)) = argument.to_str().and_then(|text| text.split_once('H'))
                && flags.trim_end_matches(['q', 'c']) == "-"
                && !style.starts_with('=')
            {
                *argument = format!("{flags}H={style}").into();
            }
        }
    } else if arguments.get(position).is_some_and(|command| command == "rabit") {
        let mut is_number = false;
        arguments.retain(|argument| {
            let takes_number = RABIT_TUNING_BY_NUMBER.iter().any(|option| argument == option);
            let is_tuning =
                takes_number || RABIT_TUNING.split(' ').any(|option| argument == option);
            !(std::mem::replace(&mut is_number, takes_number) || is_tuning)
        });
        // With two dashes, clap names a whole option that it refuses, not its first letter.
        for argument in &mut arguments {
            if let Some(text) = argument
                .to_str()
                .filter(|text| text.len() > 2 && text.starts_with('-') && !text.starts_with("--"))
            {
                *argument = format!("-{text}").into();
            }
        }
    }
    arguments
}

/// As RABIT does, exits with 0 on both verdicts.
pub fn rabit(
    a: &Path,
    b: &Path,
    with_counterexample: bool,
    session: &Session,
) -> Result<Status, Failure> {
    let (smaller, larger) = input::pair(a, b, &session.budget)?;
    let outcome =
        inclusion::check(smaller, larger, &session.inclusion(Engine::Auto), &session.budget)?;
    session.stats(outcome.stages());
    watchdog::settle();
    output::print(&match outcome.counterexample() {
        None => "Included.\n".to_owned(),
        Some(word) if with_counterexample => {
            format!("Not included.\nCounterexample: {}\n", printable(&word.to_string()))
        }
        Some(_) => "Not included.\n".to_owned(),
    })?;
    Ok(Status::Yes)
}

/// Of a file that an option names, autfilt takes the first automaton.
fn first_automaton(path: &Path, session: &Session) -> Result<AnyAutomaton, Failure> {
    let bytes = input::bytes(path, &session.budget)?;
    let first =
        Reader::new(&bytes, &session.budget).and_then(|mut reader| reader.next().transpose());
    first.map_err(|error| Failure::in_file(path, error))?.ok_or_else(|| {
        Failure::Message(format!("{}: the file holds no automaton", display_name(path)))
    })
}

pub fn autfilt(options: &Autfilt, session: &Session) -> Result<Status, Failure> {
    let style = options.hoaf.as_deref().unwrap_or_default();
    if let Some(letter) = style.replace("1.1", "").chars().find(|letter| !"tlv1".contains(*letter))
    {
        return Err(Failure::Message(format!(
            "--hoaf={letter} is not supported; t, l, v and 1.1 are"
        )));
    }
    let (config, budget) = (session.inclusion(Engine::Auto), &session.budget);
    let bounds = options.included_in.iter().map(|path| first_automaton(path, session));
    let bounds = bounds.collect::<Result<Vec<_>, _>>()?;
    let equal =
        options.equivalent_to.as_deref().map(|path| first_automaton(path, session)).transpose()?;
    let mut count = 0;
    let mut filter = |input: input::Input| {
        let automaton = input.automaton;
        let holds =
            |outcome: Result<inclusion::Outcome, Error>| outcome.map(|outcome| outcome.holds());
        let is_kept = (!options.is_empty
            || accepted_word(&nondeterministic(automaton.clone(), session)?, budget)?.is_none())
            && bounds.iter().try_fold(true, |so_far, larger| {
                if so_far {
                    holds(inclusion::check(&automaton, larger, &config, budget))
                } else {
                    Ok(false)
                }
            })?
            && equal.as_ref().map_or(Ok(true), |equal| {
                holds(inclusion::equivalence(&automaton, equal, &config, budget))
            })?;
        count += usize::from(is_kept);
        if !is_kept || options.quiet || options.count {
            return Ok(());
        }
        let result = if options.complement {
            constructions::complement(automaton, &constructions::Config::default(), budget)?.into()
        } else {
            automaton
        };
        let text = formats::to_hoa(if style.contains('t') {
            with_marks_on_edges(&result)?
        } else {
            result
        })?;
        let _terminal = watchdog::terminal();
        output::print(&if style.contains('l') {
            text.trim_end().replace('\n', " ") + "\n"
        } else {
            text
        })
    };
    let mut paths: Vec<&Path> =
        options.file.iter().chain(&options.files).map(PathBuf::as_path).collect();
    paths.extend(paths.is_empty().then_some(Path::new("-")));
    for path in paths {
        stream::try_for_each(path, session, &mut filter)?;
    }
    watchdog::settle();
    if options.count {
        output::print(&format!("{count}\n"))?;
    }
    Ok((count > 0).into())
}

fn with_marks_on_edges(automaton: &AnyAutomaton) -> Result<AnyAutomaton, Error> {
    let view = automaton.to_alternating();
    let mut builder = view.derive();
    for state in view.states() {
        builder.add_state();
        view.state_name(state).into_iter().for_each(|name| _ = builder.set_state_name(state, name));
    }
    view.initial_conjunctions().for_each(|states| _ = builder.add_initial(states));
    for edge in view.edges() {
        builder.add_marked_edge(
            edge.source(),
            edge.label(),
            edge.targets(),
            edge.marks().iter().copied(),
        );
    }
    Ok(builder.build()?.into())
}
