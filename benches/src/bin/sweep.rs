//! Hunts for cliffs: runs the families of Spot's `genltl` and `genaut`, at growing sizes, through each command
//! beside Spot.
//!
//! Usage: `sweep OMEGAKIT FOLDER [FILTER]`. The inputs are written to the folder, and only the families
//! whose names contain the filter run. A family grows until Spot needs a second.

use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::time::{Duration, Instant};

const FORMULAS: &str = "and-f and-fg and-gf ccj-alpha ccj-beta ccj-beta-prime fxg-or gf-equiv \
    gf-equiv-xn gf-implies gf-implies-xn gh-q gh-r go-theta gxf-and kr-n kr-nlogn kv-psi ms-example \
    ms-phi-h ms-phi-r ms-phi-s or-fg or-g or-gf pps-arbiter-standard pps-arbiter-strict r-left r-right \
    rv-counter rv-counter-carry sejk-j sejk-k tv-f1 tv-f2 tv-g1 tv-g2 tv-uu u-left u-right";
const AUTOMATA: &str = "cycle-log-nba cycle-onehot-nba ks-nca l-dsa l-nba m-nba";
const SIZES: [u32; 9] = [2, 3, 4, 6, 8, 12, 16, 32, 64];

/// Our arguments and Spot's command. `A` is the automaton, `B` its Büchi form, and `F` its formula.
const CALLS: [(&str, &str); 10] = [
    ("translate -F F", "ltl2tgba -F F"),
    ("translate --acceptance buchi --marks states -F F", "ltl2tgba -B -F F"),
    ("translate --deterministic -F F", "ltl2tgba -D -P -F F"),
    ("complement A", "autfilt --complement -B A"),
    ("determinize A", "autfilt -D -P A"),
    ("reduce A", "autfilt --small --high A"),
    ("convert --buchi A", "autfilt -B A"),
    ("empty A", "autfilt -q --is-empty A"),
    ("universal A", "autfilt -q --complement --is-empty A"),
    ("equiv A B", "autfilt -q --equivalent-to=B A"),
];

const SPOT_LIMIT: Duration = Duration::from_secs(1);
const CLIFF_RATIO: f64 = 5.0;
const CLIFF_SECONDS: f64 = 0.1;

/// The time of a shell line, unless it fails or passes the limit.
fn seconds(line: &str, limit: Duration, folder: &Path) -> Result<Option<f64>, Box<dyn Error>> {
    let limit = limit.as_secs_f64().to_string();
    let mut command = Command::new("timeout");
    command.args([&limit, "prlimit", "--as=4000000000", "sh", "-c", line]).current_dir(folder);
    let start = Instant::now();
    let status = command.output()?.status.code();
    Ok(matches!(status, Some(0 | 1)).then(|| start.elapsed().as_secs_f64()))
}

fn main() -> Result<(), Box<dyn Error>> {
    let [_, ours, folder, filter @ ..] = &Vec::from_iter(std::env::args())[..] else {
        return Err("usage: sweep OMEGAKIT FOLDER [FILTER]".into());
    };
    let (ours, folder) = (Path::new(ours).canonicalize()?, Path::new(folder));
    std::fs::create_dir_all(folder)?;
    let formulas = FORMULAS.split_whitespace().map(|name| (name, true));
    let families = formulas.chain(AUTOMATA.split_whitespace().map(|name| (name, false)));
    let (mut ratios, mut cliffs) = (Vec::new(), 0);
    println!("| Input | Command | omegakit, s | Spot, s |\n|---|---|--:|--:|");
    for (name, is_formula) in families.filter(|it| filter.iter().all(|part| it.0.contains(part))) {
        let mut calls =
            Vec::from_iter(CALLS.into_iter().filter(|it| is_formula || !it.0.ends_with('F')));
        for size in SIZES {
            let source = match is_formula {
                true => format!("genltl --{name}={size} >F && ltl2tgba -F F"),
                false => format!("genaut --{name}={size}"),
            };
            if seconds(&format!("{source} >A && autfilt -B --low A >B"), SPOT_LIMIT, folder)?
                .is_none()
            {
                break;
            }
            for call @ (own, spot) in calls.clone() {
                let Some(spot) = seconds(spot, SPOT_LIMIT, folder)? else {
                    calls.retain(|&other| other != call);
                    continue;
                };
                let limit = Duration::from_secs_f64(2.0 * CLIFF_SECONDS.max(CLIFF_RATIO * spot));
                let line = format!("'{}' {own} --threads 1", ours.display());
                let is_cliff = |time: f64| time > CLIFF_SECONDS.max(CLIFF_RATIO * spot);
                let mut time = seconds(&line, limit, folder)?;
                // One stall of the machine is no cliff.
                if time.is_none_or(is_cliff) {
                    time = seconds(&line, limit, folder)?;
                }
                ratios.push((spot / time.unwrap_or(limit.as_secs_f64())).ln());
                if time.is_none_or(is_cliff) {
                    let time = time.map_or("no answer".into(), |time| format!("{time:.3}"));
                    println!("| {name} {size} | {own} | {time} | {spot:.3} |");
                    calls.retain(|&other| other != call);
                    cliffs += 1;
                }
            }
        }
    }
    if ratios.is_empty() {
        return Err(
            "nothing ran: Spot must be on the PATH, and the filter must fit a family".into()
        );
    }
    let mean = (ratios.iter().sum::<f64>() / ratios.len() as f64).exp();
    println!("{} runs, {cliffs} cliffs; geometric mean of the speed-up: {mean:.1}", ratios.len());
    Ok(())
}
