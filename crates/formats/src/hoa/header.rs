//! Everything before `--BODY--`.

use std::collections::HashSet;

use omegakit_automata_core::internal::{Header, declared_as, one_hot, syntax_error};
use omegakit_automata_core::{Alphabet, limits};

use super::formulas::{self, LabelReader};
use super::lexer::{Lexer, Stop, Token};

#[derive(Debug)]
pub(super) struct Declarations {
    pub(super) header: Header,
    pub(super) states: Option<usize>,
    pub(super) starts: Vec<Vec<u32>>,
    /// Where `finite-words:` stands, if it does.
    pub(super) finite: Option<usize>,
}

/// Reads a state number, or several joined by `&`, into `states`.
#[inline]
pub(super) fn conjunction(
    lexer: &mut Lexer<'_>,
    declared: Option<usize>,
    states: &mut Vec<u32>,
) -> Result<(), Stop> {
    states.clear();
    loop {
        states.push(state(lexer, declared)?);
        if !lexer.eat(b'&')? {
            return Ok(());
        }
    }
}

#[inline]
pub(super) fn state(lexer: &mut Lexer<'_>, declared: Option<usize>) -> Result<u32, Stop> {
    lexer.number("state", declared.unwrap_or(limits::STATES), || match declared {
        Some(count) => format!("`States:` declares {count}"),
        None => format!("the limit is {} states", limits::STATES),
    })
}

pub(super) fn read<'a>(
    lexer: &mut Lexer<'a>,
    labels: &mut LabelReader<'a>,
) -> Result<Declarations, Stop> {
    if lexer.token == Token::Word("never") {
        return Err(lexer.error(crate::read::NEVER_CLAIM));
    } else if lexer.token != Token::Header("HOA") {
        return Err(lexer.expected("`HOA:`"));
    }
    lexer.advance()?;
    if !matches!(lexer.token, Token::Word(version) if version == "v1" || version.starts_with("v1."))
    {
        return Err(lexer.expected("the version `v1`"));
    }
    lexer.advance()?;

    let (mut states, mut alphabet, mut acceptance, mut name) = (None, None, None, None);
    let (mut starts, mut places, mut seen) = (Vec::new(), Vec::new(), HashSet::from(["HOA"]));
    let (mut controllable, mut condition_name, mut name_place) = (Vec::new(), Vec::new(), 0);
    let (mut finite, mut is_split) = (None, false);
    while let Token::Header(key) = lexer.token {
        let place = lexer.start;
        if matches!(key, "HOA" | "States" | "AP" | "Acceptance" | "name") && !seen.insert(key) {
            return Err(lexer.error(format!("`{key}:` appears twice")));
        }
        lexer.advance()?;
        match key {
            "States" => {
                let rule = || format!("the limit is {}", limits::STATES);
                states = Some(lexer.number("number of states", limits::STATES + 1, rule)? as usize);
            }
            "Start" => {
                let mut start = Vec::new();
                places.push(lexer.start);
                conjunction(lexer, states, &mut start)?;
                starts.push(start);
            }
            "AP" => alphabet = Some(propositions(lexer)?),
            "Alias" => labels.define_alias(lexer)?,
            "Acceptance" => acceptance = Some(formulas::acceptance(lexer)?),
            "name" => {
                name = Some(
                    lexer.string()?.ok_or_else(|| lexer.expected("a quoted name"))?.into_owned(),
                )
            }
            "controllable-AP" => {
                seen.insert(key);
                while let Token::Number(position) = lexer.token {
                    controllable.push((position as usize, lexer.start));
                    lexer.advance()?;
                }
            }
            "named-letters" => _ = seen.insert(key),
            "finite-words" => finite = Some(place),
            "State" => {
                return Err(lexer.error_at(place, "expected `--BODY--` before the first state"));
            }
            _ if key.starts_with(|first: char| first.is_ascii_uppercase()) => {
                return Err(lexer.error_at(
                    place,
                    format!("the header `{key}:` is unknown, and its capital says that it matters"),
                ));
            }
            _ => {
                is_split |= key == "spot-state-player";
                if key == "acc-name" {
                    (condition_name, name_place) = (Vec::new(), place);
                }
                while matches!(
                    lexer.token,
                    Token::Word(_)
                        | Token::Text(_)
                        | Token::Number(_)
                        | Token::Alias(_)
                        | Token::Symbol(_)
                ) {
                    match (key, lexer.token) {
                        ("acc-name", Token::Word(word)) => condition_name.push(word.to_owned()),
                        ("acc-name", Token::Number(number)) => {
                            condition_name.push(number.to_string())
                        }
                        _ => {}
                    }
                    lexer.advance()?;
                }
            }
        }
    }
    if lexer.token != Token::Body {
        return Err(lexer.expected("a header or `--BODY--`"));
    }
    let acceptance =
        acceptance.ok_or_else(|| lexer.error("the header `Acceptance:` is missing"))?;
    let alphabet = alphabet.map_or_else(|| alphabet_of(lexer, lexer.start, &[""; 0]), Ok)?;
    let alphabet = if seen.contains("named-letters") { one_hot(&alphabet) } else { alphabet };
    labels.check_propositions(lexer, alphabet.names().len())?;
    for (start, place) in starts.iter().zip(places) {
        if let Some(count) = states
            && let Some(state) = start.iter().find(|&&state| state as usize >= count)
        {
            return Err(lexer.error_at(
                place,
                format!("state {state} is out of range: `States:` declares {count}"),
            ));
        }
    }
    let count = alphabet.names().len();
    if let Some(&(_, place)) = controllable.iter().find(|&&(position, _)| position >= count) {
        let message =
            format!("this controllable proposition is out of range: `AP:` declares {count}");
        return Err(lexer.error_at(place, message));
    }
    controllable.sort_unstable();
    controllable.dedup_by_key(|&mut (position, _)| position);
    let names = controllable.iter().map(|&(at, _)| alphabet.name(at).to_owned());
    let controllable = seen.contains("controllable-AP").then(|| names.collect());
    let acceptance = if condition_name.is_empty() {
        acceptance
    } else {
        let name = condition_name.join(" ");
        declared_as(acceptance, &name, |given, named| {
            let cause = format!(
                "`acc-name: {name}` means `{named}`, but `Acceptance:` says `{given}`; \
                 solvers of games differ in which they follow, so correct one of the two"
            );
            syntax_error(lexer.text, name_place, cause)
        })
    };
    lexer.advance()?;
    Ok(Declarations {
        header: Header { name, controllable, is_split, ..Header::new(alphabet, acceptance) },
        states,
        starts,
        finite,
    })
}

fn propositions(lexer: &mut Lexer<'_>) -> Result<Alphabet, Stop> {
    let (place, most) = (lexer.start, limits::PROPOSITIONS);
    let count =
        lexer.number("number of propositions", most + 1, || format!("the limit is {most}"))?;
    let names: Vec<_> =
        std::iter::from_fn(|| lexer.string().transpose()).collect::<Result<_, _>>()?;
    if names.len() != count as usize {
        return Err(lexer.error_at(
            place,
            format!("`AP:` declares {count} propositions but names {}", names.len()),
        ));
    }
    alphabet_of(lexer, place, &names)
}

fn alphabet_of(
    lexer: &Lexer<'_>,
    place: usize,
    names: &[impl AsRef<str>],
) -> Result<Alphabet, Stop> {
    Alphabet::propositions(names).map_err(|error| lexer.error_at(place, error.to_string()))
}
