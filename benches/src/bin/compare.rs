//! Times `omegakit include` against `autfilt --included-in` on a folder of pairs:
//! `compare OMEGAKIT FOLDER SECONDS PLOT.svg`, with `autfilt` on the path.
//!
//! A pair is `NAME.A.EXT` and `NAME.B.EXT`, and its family is its subfolder. Both tools run as whole
//! processes on one thread. Spot cannot read `.ba`, so it gets a HOA copy that is made off the clock.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use omegakit::{Acceptance, Alphabet, Automaton, Label, formats};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The seconds of each tool, or `None` past the limit.
type Times = [Option<f64>; 2];

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [omegakit, folder, seconds, plot] = &arguments[..] else {
        return Err("usage: compare OMEGAKIT FOLDER SECONDS PLOT.svg".into());
    };
    let limit = Duration::try_from_secs_f64(seconds.parse()?)?;
    let scratch = std::env::temp_dir().join(format!("omegakit-compare-{}", std::process::id()));
    std::fs::create_dir_all(&scratch)?;
    let mut families: BTreeMap<String, Vec<Times>> = BTreeMap::new();
    for [a, b] in pairs_in(Path::new(folder))? {
        let [spot_a, spot_b] = for_spot([&a, &b], &scratch)?;
        let ours =
            run(Command::new(omegakit).args(["include", "--threads", "1"]).args([&a, &b]), limit)?;
        let spot = run(
            Command::new("autfilt").args(["-q", "--included-in"]).args([spot_b, spot_a]),
            limit,
        )?;
        if ours.zip(spot).is_some_and(|(ours, spot)| ours.0 != spot.0) {
            return Err(format!("the verdicts differ on {}", a.display()).into());
        }
        let family =
            a.parent().and_then(Path::file_name).unwrap_or_default().to_string_lossy().into_owned();
        families
            .entry(family)
            .or_default()
            .push([ours, spot].map(|result| result.map(|(_, seconds)| seconds)));
    }
    let all: Vec<Times> = families.values().flatten().copied().collect();
    println!(
        "| Family | Pairs | omegakit solves | autfilt solves | omegakit, total s | autfilt, total s | Speed-up | autfilt ahead |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|");
    for (family, times) in families.iter().chain([(&"all".to_owned(), &all)]) {
        println!("| {family} | {} |", row(times, limit.as_secs_f64()));
    }
    std::fs::write(plot, cactus(&all, limit.as_secs_f64()))?;
    Ok(std::fs::remove_dir_all(scratch)?)
}

fn pairs_in(folder: &Path) -> Result<Vec<[PathBuf; 2]>> {
    let (mut pairs, mut folders) = (Vec::new(), vec![folder.to_owned()]);
    while let Some(folder) = folders.pop() {
        for entry in std::fs::read_dir(folder)? {
            let path = entry?.path();
            if path.is_dir() {
                folders.push(path);
            } else if let Some((name, extension)) =
                path.file_name().and_then(|name| name.to_str()?.rsplit_once(".A."))
            {
                pairs.push([path.clone(), path.with_file_name(format!("{name}.B.{extension}"))]);
            }
        }
    }
    pairs.sort();
    Ok(pairs)
}

/// The pair in HOA, with named letters in one binary code for both sides.
fn for_spot(paths: [&PathBuf; 2], scratch: &Path) -> Result<[PathBuf; 2]> {
    if paths[0].extension().is_none_or(|extension| extension != "ba") {
        return Ok(paths.map(PathBuf::clone));
    }
    let automata =
        [formats::parse(std::fs::read(paths[0])?)?, formats::parse(std::fs::read(paths[1])?)?];
    let letters = automata[0].alphabet().union(automata[1].alphabet())?;
    let bits: Vec<String> = (0..letters.names().len().next_power_of_two().ilog2())
        .map(|bit| format!("p{bit}"))
        .collect();
    let copies = [scratch.join("A.hoa"), scratch.join("B.hoa")];
    for (automaton, path) in automata.iter().zip(&copies) {
        let mut builder = Automaton::builder(Alphabet::propositions(&bits)?, Acceptance::buchi());
        for state in automaton.states() {
            builder.add_state();
            automaton.state_marks(state).iter().for_each(|&set| _ = builder.mark_state(state, set));
        }
        automaton.initial_states().for_each(|state| _ = builder.add_initial(state));
        for edge in automaton.edges() {
            let Label::Atom(own) = automaton.label(edge.label()) else { continue };
            let code = letters.index_of(automaton.alphabet().name(own)).unwrap_or_default();
            let literals: Vec<_> = (0..)
                .zip(&bits)
                .map(|(bit, name): (u32, _)| {
                    let atom = builder.atom(name);
                    if code >> bit & 1 == 1 { atom } else { builder.not(atom) }
                })
                .collect();
            let label = builder.and(literals);
            builder.add_edge(edge.source(), label, edge.target());
        }
        std::fs::write(path, formats::to_hoa(builder.build()?)?)?;
    }
    Ok(copies)
}

/// The verdict and the seconds, or `None` past the limit or on a failure.
fn run(command: &mut Command, limit: Duration) -> Result<Option<(bool, f64)>> {
    let (start, mut child) =
        (Instant::now(), command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?);
    while start.elapsed() < limit {
        if let Some(status) = child.try_wait()? {
            return Ok(status
                .code()
                .filter(|code| (0..=1).contains(code))
                .map(|code| (code == 0, start.elapsed().as_secs_f64())));
        }
        std::thread::sleep(start.elapsed() / 100);
    }
    child.kill()?;
    child.wait()?;
    Ok(None)
}

/// An unsolved pair counts as the limit. The speed-up is a geometric mean, and "ahead" is by 20 ms.
fn row(times: &[Times], limit: f64) -> String {
    let seconds = || times.iter().map(|pair| pair.map(|time| time.unwrap_or(limit)));
    let solved = [0, 1].map(|tool| times.iter().filter(|pair| pair[tool].is_some()).count());
    let total = [0, 1].map(|tool| seconds().map(|pair| pair[tool]).sum::<f64>());
    let speed_up =
        (seconds().map(|[ours, spot]| (spot / ours).ln()).sum::<f64>() / times.len() as f64).exp();
    let behind = seconds().filter(|[ours, spot]| ours - spot > 0.02).count();
    format!(
        "{} | {} | {} | {:.2} | {:.1} | {speed_up:.1} | {behind}",
        times.len(),
        solved[0],
        solved[1],
        total[0],
        total[1]
    )
}

/// How many pairs each tool solves within each time, on a logarithmic scale from a millisecond.
fn cactus(times: &[Times], limit: f64) -> String {
    let x = |count: usize| 70.0 + 540.0 * count as f64 / times.len() as f64;
    let y =
        |seconds: f64| 320.0 - 300.0 * (seconds.max(0.001) * 1000.0).ln() / (limit * 1000.0).ln();
    let mut svg = String::from(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 640 370' font-family='sans-serif' font-size='13'>\n<rect width='640' height='370' fill='white'/>\n",
    );
    for seconds in
        [0.001, 0.01, 0.1, 1.0, 10.0, 100.0].into_iter().filter(|&seconds| seconds <= limit)
    {
        svg += &format!(
            "<path d='M70 {0:.0}H610' stroke='#ddd'/><text x='62' y='{0:.0}' dy='4' text-anchor='end'>{seconds} s</text>\n",
            y(seconds)
        );
    }
    for count in (0..=5).map(|fifth| fifth * times.len() / 5) {
        svg += &format!("<text x='{:.0}' y='338' text-anchor='middle'>{count}</text>\n", x(count));
    }
    for (tool, (name, colour)) in
        [("omegakit", "#1f77b4"), ("autfilt", "#d95f02")].into_iter().enumerate()
    {
        let mut solved: Vec<f64> = times.iter().filter_map(|pair| pair[tool]).collect();
        solved.sort_by(f64::total_cmp);
        let points: String = solved
            .iter()
            .enumerate()
            .map(|(rank, &seconds)| format!("{:.0},{:.0} ", x(rank + 1), y(seconds)))
            .collect();
        svg += &format!(
            "<polyline points='{points}' fill='none' stroke='{colour}' stroke-width='2'/>\n<text x='84' y='{}' fill='{colour}'>{name}</text>\n",
            42 + 18 * tool
        );
    }
    svg + "<text x='340' y='360' text-anchor='middle'>pairs solved, each within the time on the left</text>\n</svg>\n"
}
