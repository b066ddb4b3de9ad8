//! The command line of `omegakit-check`.

use std::ffi::OsString;
use std::time::Duration;

const VERSION: &str = concat!("omegakit-check ", env!("CARGO_PKG_VERSION"));
const NO_SIZE: &str = "--memory needs a size, such as 200M or 4G";
const HELP: &str = "\
Checks a certificate that `omegakit include`, `equiv` or `universal` wrote with --certificate.

Usage: omegakit-check A B CERTIFICATE            B accepts every word of A
       omegakit-check --equiv A B CERTIFICATE    A and B accept the same words
       omegakit-check --universal A CERTIFICATE  A accepts every word

A and B are HOA, .ba, .aut or .mata files, which may be packed with gzip, or formulas as ltl:TEXT.

Options:
      --finite           Read A and B as automata of finite words
      --timeout SECONDS  Give up after this time
      --memory SIZE      Give up rather than use more memory than this, such as 200M or 4G
                         [default: most of what is available]
  -h, --help             Print this help
  -V, --version          Print the version

Exit status: 0 valid, 1 not valid, 2 bad usage or bad input, 3 a limit was reached.";

#[derive(Default)]
pub struct Arguments {
    /// Each `--equiv` and `--universal`.
    pub questions: Vec<&'static str>,
    pub is_finite: bool,
    pub paths: Vec<OsString>,
    pub timeout: Option<Duration>,
    pub memory: Option<usize>,
}

pub fn parse(mut words: impl Iterator<Item = OsString>) -> Result<Arguments, String> {
    let mut arguments = Arguments::default();
    while let Some(word) = words.next() {
        let text = word.to_string_lossy();
        let (name, attached) = text.split_once('=').map_or((&*text, None), |it| (it.0, Some(it.1)));
        let mut value = || {
            let value = attached.map(OsString::from).or_else(|| words.next());
            value.unwrap_or_default().to_string_lossy().into_owned()
        };
        match &*text {
            "-h" | "--help" => crate::finish(0, HELP, ""),
            "-V" | "--version" => crate::finish(0, VERSION, ""),
            "--" => arguments.paths.extend(words.by_ref()),
            "--finite" => arguments.is_finite = true,
            "--equiv" => arguments.questions.push("--equiv"),
            "--universal" => arguments.questions.push("--universal"),
            _ if name == "--timeout" => arguments.timeout = Some(seconds(&value())?),
            _ if name == "--memory" => arguments.memory = Some(bytes(&value()).ok_or(NO_SIZE)?),
            other if other.starts_with('-') => return Err(format!("unknown option {other:?}")),
            _ => arguments.paths.push(word),
        }
    }
    Ok(arguments)
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds >= 0.0);
    let seconds = seconds.ok_or("--timeout needs a number of seconds, such as 2.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// Units are powers of 1,024, and a bare number counts megabytes.
fn bytes(text: &str) -> Option<usize> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let power = match &*text[number.len()..].to_lowercase() {
        "b" => 0,
        "k" | "kb" | "ki" | "kib" => 1,
        "" | "m" | "mb" | "mi" | "mib" => 2,
        "g" | "gb" | "gi" | "gib" => 3,
        "t" | "tb" | "ti" | "tib" => 4,
        _ => return None,
    };
    let bytes = number.trim().parse::<f64>().ok()? * 1024f64.powi(power);
    (bytes >= 1.0).then_some(bytes as usize)
}
