//! `rabit`, and what the stand-ins for RABIT's and Spot's tools share.

use std::cell::LazyCell;
use std::ffi::OsString;
use std::path::Path;

use clap::Args;

use omegakit::shape::Shape;
use omegakit::{Automaton, Error, inclusion};

use crate::args::{Engine, Global};
use crate::failure::{Failure, Status, printable};
use crate::operands::Pair;
use crate::session::Session;
use crate::{output, watchdog};

/// RABIT's options that tune its search and leave the question as it is.
const RABIT_TUNING: &str = "-fast -b -bw -blamin -blasub -c -cpt -d -de -DFS -eb -fplus -fs -jf -jf2 \
    -jq -l -par -q -qr -rd -SFS -sp -tp -v -v2";
/// Those that a number follows.
const RABIT_TUNING_BY_NUMBER: [&str; 2] = ["-blafixed", "-blaoffset"];

const SPOT_TOOLS: [&str; 3] = ["autfilt", "ltl2tgba", "ltlsynt"];

/// Their short options that take no value.
const SPOT_FLAGS: [char; 11] = ['q', 'c', 'v', 'a', 'b', 'B', 'C', 'D', 'G', 'M', 'S'];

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

/// The arguments as clap can read them. Under the name of one of Spot's tools the program is that subcommand.
pub fn normalised(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let program =
        arguments.first().and_then(|program| Path::new(program).file_stem()).unwrap_or_default();
    if let Some(tool) = SPOT_TOOLS.into_iter().find(|tool| program == *tool) {
        arguments.splice(..1, ["omegakit".into(), tool.into()]);
    }
    let position = command_position(&arguments);
    if arguments.get(position).is_some_and(|command| SPOT_TOOLS.iter().any(|tool| command == tool))
    {
        // `-Ht` is `-H=t`. Without the sign, clap would also take a file after `-H` for its value.
        for argument in arguments.iter_mut().take_while(|argument| *argument != "--") {
            if let Some(text) = argument.to_str()
                && let Some(option) = text.find(['H', 'p', 'P', 's'])
                && let (flags, value) = text.split_at(option + 1)
                && flags[..option].trim_end_matches(SPOT_FLAGS) == "-"
                && !value.starts_with('=')
            {
                *argument = match (flags.ends_with('s'), value) {
                    (true, "") => continue,
                    // Letters after `-s` are Spot's styles of claim, which clap then refuses by name.
                    (true, _) => format!("--spin={value}").into(),
                    (false, _) => format!("{flags}={value}").into(),
                };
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
    refuse_json(session)?;
    let Pair { left, right, is_finite } = Pair::read([a, b], &[], &Default::default(), session)?;
    let config = session.inclusion(Engine::Auto).finite(is_finite);
    let outcome = inclusion::check(left, right, &config, &session.budget)?;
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

/// For Spot's tools, determinism is only a preference.
pub fn preferring_determinism(
    shape: Shape,
    shaped: impl Fn(&Shape) -> Result<Automaton, Error>,
) -> Result<Automaton, Error> {
    match shaped(&shape) {
        Err(Error::NoDeterministicBuchi) => shaped(&shape.deterministic(false)),
        result => result,
    }
}

/// The tools that we stand in for have no JSON, and their callers would not read it.
pub fn refuse_json(session: &Session) -> Result<(), Failure> {
    match session.options.json {
        true => Err("--json is not supported where omegakit stands in for another tool".into()),
        false => Ok(()),
    }
}
