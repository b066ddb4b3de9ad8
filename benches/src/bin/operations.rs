//! Times each operation beside Spot's autfilt, on random automata of 10³ to 10⁶ edges.
//!
//! Usage: `operations OMEGAKIT FOLDER MOST_EDGES`. The inputs are written to the folder.

use std::error::Error;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use omegakit::{Budget, formats, random};

/// Our arguments and autfilt's. `large` has the size at hand; `small` has three states, and `fixed` is
/// deterministic. autfilt cannot rename, so there it only reads and writes.
const CALLS: [(&str, &str, &str); 6] = [
    ("product", "product large small", "large --product=small"),
    ("union", "union large small", "large --sum=small"),
    ("difference", "difference large fixed", "large --product=negated"),
    ("project", "project large --hide p0", "large --remove-ap=p0"),
    ("rename", "rename large --map p0=x", "large"),
    ("complete", "convert large --complete", "large -C --any --low"),
];

/// The best of three runs.
fn seconds(program: &Path, arguments: &str, folder: &Path) -> Result<f64, Box<dyn Error>> {
    let mut command = Command::new(program);
    command.args(arguments.split(' ')).current_dir(folder).stdout(Stdio::null());
    (0..3).try_fold(f64::INFINITY, |best, _| {
        let start = Instant::now();
        if !command.status()?.success() {
            return Err(format!("{} {arguments} failed", program.display()).into());
        }
        Ok(best.min(start.elapsed().as_secs_f64()))
    })
}

fn main() -> Result<(), Box<dyn Error>> {
    let [_, ours, folder, most_edges] = &Vec::from_iter(std::env::args())[..] else {
        return Err("usage: operations OMEGAKIT FOLDER MOST_EDGES".into());
    };
    let (ours, folder, budget) =
        (Path::new(ours).canonicalize()?, Path::new(folder), Budget::unlimited());
    let write = |name: &str, automaton| -> Result<(), Box<dyn Error>> {
        Ok(std::fs::write(folder.join(name), formats::to_hoa(automaton)?)?)
    };
    let fixed = random::parity(&random::Config::new(3, 1), &budget)?;
    let any_shape = omegakit::constructions::Config::default().shape(Default::default());
    write("negated", omegakit::constructions::complement(&fixed, &any_shape, &budget)?)?;
    write("fixed", fixed)?;
    write(
        "small",
        random::tabakov_vardi(&random::Config::new(3, 1).transition_density(1.3), &budget)?,
    )?;
    let (mut ratios, most_edges) = (Vec::new(), most_edges.parse()?);
    println!("| Operation | Edges | omegakit, s | autfilt, s | Speed-up |\n|---|--:|--:|--:|--:|");
    for edges in
        [1_000, 10_000, 100_000, 1_000_000].into_iter().filter(|&edges| edges <= most_edges)
    {
        write("large", random::tabakov_vardi(&random::Config::new(edges / 4, 1), &budget)?)?;
        for (name, own, spot) in CALLS {
            let (own, spot) = (
                seconds(&ours, &format!("{own} --threads 1"), folder)?,
                seconds(Path::new("autfilt"), spot, folder)?,
            );
            println!("| {name} | {edges} | {own:.3} | {spot:.3} | {:.1} |", spot / own);
            ratios.push((spot / own).ln());
        }
    }
    println!("geometric mean: {:.1}", (ratios.iter().sum::<f64>() / ratios.len() as f64).exp());
    Ok(())
}
