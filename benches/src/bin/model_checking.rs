//! Checks dining philosophers beside stateright's breadth-first checker and Spin's verifier, on one thread.
//!
//! Usage: `model_checking SEATS FOLDER`. Spin's files are written to the folder. Each check runs in a process
//! of its own, so that its peak memory is its own.

use std::convert::Infallible;
use std::error::Error;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use omegakit::Budget;
use omegakit::model_checking::{ModelCheck, StateSpace};
use omegakit_benches::peak_bytes;
use stateright::{Checker, Model, Property};

/// Two bits for each philosopher: thinks, is hungry, has one fork, or eats.
type Phases = u32;

struct Table(usize);

fn phase(phases: Phases, who: usize) -> u32 {
    phases >> (2 * who) & 3
}

fn is_exclusive(phases: Phases) -> bool {
    phase(phases, 0) != 3 || phase(phases, 1) != 3
}

impl Table {
    fn forks(&self, who: usize) -> [usize; 2] {
        if who + 1 == self.0 { [0, who] } else { [who, who + 1] }
    }

    fn able(&self, phases: Phases) -> impl Iterator<Item = usize> + '_ {
        let held = (0..self.0).fold(0u32, |held, who| {
            let ([first, second], phase) = (self.forks(who), phase(phases, who));
            held | u32::from(phase >= 2) << first | u32::from(phase == 3) << second
        });
        (0..self.0).filter(move |&who| match phase(phases, who) {
            wants @ (1 | 2) => held >> self.forks(who)[wants as usize - 1] & 1 == 0,
            _ => true,
        })
    }

    fn after(phases: Phases, who: usize) -> Phases {
        phases & !(3 << (2 * who)) | ((phase(phases, who) + 1) % 4) << (2 * who)
    }

    /// The same model for Spin, where each step is one transition.
    fn promela(&self) -> String {
        let steps = String::from_iter((0..self.0).map(|who| {
            let [first, second] = self.forks(who);
            format!(
                ":: d_step {{ p[{who}] == 0; p[{who}] = 1 }}
                 :: d_step {{ p[{who}] == 1 && !f[{first}]; f[{first}] = 1; p[{who}] = 2 }}
                 :: d_step {{ p[{who}] == 2 && !f[{second}]; f[{second}] = 1; p[{who}] = 3; eating++ }}
                 :: d_step {{ p[{who}] == 3; f[{first}] = 0; f[{second}] = 0; p[{who}] = 0; eating-- }}\n"
            )
        }));
        let seats = self.0;
        format!(
            "byte p[{seats}], eating; bit f[{seats}];\nactive proctype table() {{ do\n{steps}od }}\nltl {{ []<>(eating > 0) }}\n"
        )
    }
}

impl StateSpace for Table {
    type State = Phases;
    type Action = usize;
    type Error = Infallible;

    fn initial(&self, out: &mut Vec<Phases>) -> Result<(), Infallible> {
        out.push(0);
        Ok(())
    }

    fn successors(
        &self,
        &phases: &Phases,
        out: &mut Vec<(usize, Phases)>,
    ) -> Result<(), Infallible> {
        out.extend(self.able(phases).map(|who| (who, Self::after(phases, who))));
        Ok(())
    }
}

impl Model for Table {
    type State = Phases;
    type Action = usize;

    fn init_states(&self) -> Vec<Phases> {
        vec![0]
    }

    fn actions(&self, &phases: &Phases, actions: &mut Vec<usize>) {
        actions.extend(self.able(phases));
    }

    fn next_state(&self, &phases: &Phases, who: usize) -> Option<Phases> {
        Some(Self::after(phases, who))
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![Property::<Self>::always("exclusive", |_, &phases| is_exclusive(phases))]
    }
}

/// Runs one check, which must hold, and says how much it explored.
fn run(task: &str, table: Table) -> Result<String, Box<dyn Error>> {
    let seats = table.0;
    if task == "stateright" {
        let checker = table.checker().threads(1).spawn_bfs().join();
        checker.assert_properties();
        return Ok(format!(
            "{} states, {} MB",
            checker.unique_state_count(),
            peak_bytes().unwrap_or(0) >> 20
        ));
    }
    let check = ModelCheck::new(table)
        .proposition("exclusive", |&phases| is_exclusive(phases))
        .proposition("eating", |phases| phases & phases >> 1 & 0x5555_5555 != 0);
    let (check, formula) = match task.parse() {
        Ok(fair) => (
            check.weakly_fair_each("process", fair, move |&who| (who < fair).then_some(who)),
            "G F eating",
        ),
        Err(_) => (check, task),
    };
    let outcome = check.check(&formula.parse()?, &Budget::unlimited())?;
    if !outcome.holds() {
        return Err(format!("{formula} fails for {seats} seats").into());
    }
    let (states, product) = (outcome.explored().states(), outcome.explored().product_states());
    let peak = peak_bytes().unwrap_or(0);
    let each = peak.saturating_sub(states * size_of::<Phases>()) / product;
    Ok(format!(
        "{states} states, {product} in the product, {} MB, {each} bytes each beyond the states",
        peak >> 20
    ))
}

fn timed(name: &str, command: &mut Command) -> Result<(), Box<dyn Error>> {
    let (start, output) = (Instant::now(), command.output()?);
    let (seconds, text) = (start.elapsed().as_secs_f64(), String::from_utf8(output.stdout)?);
    if !output.status.success() {
        return Err(
            format!("{name} failed: {text}{}", String::from_utf8_lossy(&output.stderr)).into()
        );
    }
    println!("| {name} | {seconds:.1} | {} |", Vec::from_iter(text.split_whitespace()).join(" "));
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    let [program, seats, folder, task @ ..] = &Vec::from_iter(std::env::args())[..] else {
        return Err("usage: model_checking SEATS FOLDER".into());
    };
    let table = Table(
        seats.parse().ok().filter(|it| (2..=16).contains(it)).ok_or("there are 2 to 16 seats")?,
    );
    if let [task] = task {
        return run(task, table).map(|report| println!("{report}"));
    }
    println!("| Check | Seconds | Size |\n|---|--:|---|");
    for (name, task) in [
        ("invariant", "G exclusive"),
        ("invariant, stateright", "stateright"),
        ("liveness", "G F eating"),
        ("liveness, 1 weakly fair process", "1"),
        ("liveness, 50 weakly fair processes", "50"),
    ] {
        timed(name, Command::new(program).args([seats, folder, task]))?;
    }
    if Command::new("spin").arg("-V").output().is_err() {
        println!("Spin is not installed.");
        return Ok(());
    }
    std::fs::write(Path::new(folder).join("table.pml"), table.promela())?;
    let shell = |name, line| timed(name, Command::new("sh").args(["-c", line]).current_dir(folder));
    shell(
        "compiling Spin's verifier",
        "spin -a table.pml >/dev/null && cc -O2 -DNOREDUCE -DNOFAIR -o pan pan.c",
    )?;
    shell(
        "liveness, Spin",
        "./pan -a -m30000000 -w25 | grep -E 'errors:|states, stored|too small|total actual'",
    )
}
