//! Stored certificates stay valid, and forged ones are rejected.

use std::fs;

use omegakit_checker::{Failure, Question, check};

use crate::{Random, data, rejection};

const LETTERS: &str = r#"letters "a" "b"; states A "0" "1" "2" "3"; states B "0" "1" "2" "3""#;
const PROPOSITIONS: &str = r#"propositions "a" "b"; function 0 0 1; function 0 1 0"#;

struct Case {
    title: String,
    is_equivalence: bool,
    files: Vec<String>,
    proof: String,
}

impl Case {
    fn check(&self, proof: &[u8]) -> Result<(), Failure> {
        let question = match &self.files[..] {
            [a, b] if self.is_equivalence => Question::Equivalence(a.as_ref(), b.as_ref()),
            [a, b] => Question::Inclusion(a.as_ref(), b.as_ref()),
            files => Question::Universality(files[0].as_ref()),
        };
        check(question, proof)
    }
}

fn stored() -> Vec<Case> {
    let folder = fs::read_dir(data("version-1")).unwrap();
    let mut paths: Vec<_> = folder.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let title = |path: &std::path::Path| {
        path.file_name().unwrap().to_str().unwrap().split('.').next().unwrap().to_owned()
    };
    let case = |paths: &[std::path::PathBuf]| {
        let mut files: Vec<_> =
            paths.iter().map(|path| fs::read_to_string(path).unwrap()).collect();
        let (title, proof) = (title(&paths[0]), files.pop().unwrap());
        Case { is_equivalence: title == "equivalence", title, files, proof }
    };
    paths.chunk_by(|path, next| title(path) == title(next)).map(case).collect()
}

/// Each with a part of its rejection.
fn forgeries() -> Vec<(Case, String)> {
    let text = fs::read_to_string(data("forgeries.txt")).unwrap();
    let lines: Vec<_> = text.lines().collect();
    let forgery = |block: &[&str]| {
        let [title, question, automata @ .., goals, reason] = block else { panic!("{block:?}") };
        let is_hoa = automata.iter().all(|it| it.contains("--BODY--") || it.starts_with("ltl:"));
        let file = |text: &&str| match is_hoa {
            _ if text.starts_with("ltl:") => text.to_string(),
            true => format!(r#"HOA: v1 AP: 2 "a" "b" {text} --END--"#),
            false => text.replace(' ', "\n"),
        };
        let alphabet = if is_hoa { PROPOSITIONS } else { LETTERS };
        let case = Case {
            title: title.to_string(),
            is_equivalence: *question == "equiv",
            files: automata.iter().map(file).collect(),
            proof: format!("omegakit-certificate 2; {alphabet}; {goals}").replace("; ", "\n"),
        };
        (case, reason.to_string())
    };
    lines.split(|line| line.is_empty()).skip(1).map(forgery).collect()
}

#[test]
fn certificates_of_version_1_are_valid() {
    let cases = stored();
    assert_eq!(cases.len(), 10);
    for case in cases {
        assert_eq!(case.check(case.proof.as_bytes()), Ok(()), "{}", case.title);
    }
}

#[test]
fn each_forgery_is_rejected_by_its_check() {
    for (case, expected) in forgeries() {
        let reason = rejection(case.check(case.proof.as_bytes()), &case.title);
        assert!(reason.contains(&expected), "{}: {reason}", case.title);
    }
}

/// Changes a line, a field or a byte. Lines and fields come from `donor`.
fn mutate(proof: &mut Vec<Vec<u8>>, donor: &str, random: &mut Random) {
    let (place, lines) = (random.below(proof.len()), donor.lines().collect::<Vec<_>>());
    let line = &mut proof[place];
    let column = random.below(line.len() + 1);
    match random.below(8) {
        0 => line.clear(),
        1 => line.truncate(column),
        2 => line.insert(column, random.below(256) as u8),
        3 => line
            .extend([" 0", " 1", " 2", " / 0 :", " / 1 :", " 4294967295"][random.below(6)].bytes()),
        4 => proof.insert(place, lines[random.below(lines.len())].into()),
        _ => {
            if let Some(digit) = line[column..].iter_mut().find(|byte| byte.is_ascii_digit()) {
                *digit = b'0' + random.below(4) as u8;
            }
        }
    }
}

#[test]
fn no_mutant_proves_what_is_false() {
    let (forged, stored, mut random) = (forgeries(), stored(), Random(1));
    let all: Vec<_> = forged.iter().map(|(case, _)| case).chain(&stored).collect();
    let mut well_formed = 0;
    for (case, _) in &forged {
        for round in 0..600 {
            let origin = if round % 3 == 0 { all[random.below(all.len())] } else { case };
            let mut proof: Vec<Vec<u8>> = origin.proof.lines().map(Into::into).collect();
            for _ in 0..=random.below(3) {
                mutate(&mut proof, &all[random.below(all.len())].proof, &mut random);
            }
            let proof = proof.join(&b'\n');
            let title = format!("{}\n{}", case.title, String::from_utf8_lossy(&proof));
            well_formed += usize::from(rejection(case.check(&proof), &title).starts_with("goal"));
        }
    }
    assert!(well_formed > 5000, "only {well_formed} mutants reached a rule");
}

#[test]
fn damaged_files_cause_no_panic() {
    let mut random = Random(2);
    for mut case in stored() {
        let originals = case.files.clone();
        for _ in 0..1000 {
            case.files.clone_from(&originals);
            let side = random.below(originals.len());
            let mut lines: Vec<Vec<u8>> = originals[side].lines().map(Into::into).collect();
            mutate(&mut lines, &originals[0], &mut random);
            case.files[side] = String::from_utf8_lossy(&lines.join(&b'\n')).into();
            let _ = case.check(case.proof.as_bytes());
        }
    }
}
