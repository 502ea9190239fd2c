//! What expands in the calculator: formulas, conditionals and loops.

use super::memory::{Entry, Formula};
use super::{Calculator, LINE_END, STATEMENTS, refuse};
use crate::calc::{Fault, Lexeme, Meaning, Names, Parser, Quantity, Stream, Token, tokenize_text};
use crate::facts::{Selector, kernel_macro};
use crate::tex::{Type, Value};

/// Where a conditional has got to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Branch {
    Testing,
    Taken,
}

/// Begins the name of the token that runs a loop's body again.
const AGAIN: &str = "again ";

impl Names for Calculator {
    fn meaning(&mut self, token: &Token, stream: &mut Stream) -> Result<Meaning, Fault> {
        let Some(name) = token.name() else { return Err(refuse(token, "a parameter stands outside a formula")) };
        if let Some((ty, value)) = self.register(name) {
            let selector =
                self.facts.register(name.as_bytes(), |_| false).map_or(Selector::None, |register| register.selector);
            return Ok(Meaning::Register(Quantity {
                selector,
                ..value.map_or(Quantity::unknown(ty), |value| Quantity::known(ty, value))
            }));
        }
        match (name, self.memory.get(name).cloned()) {
            (_, Some(Entry::Formula(formula))) => call(token, stream, &formula)?,
            (_, Some(_)) => {
                return Err(refuse(token, format!("the text of `\\{name}` is not certain at the end of the preamble")));
            }
            ("ifnum" | "ifdim" | "ifodd", _) => self.conditional(token, stream)?,
            // As in TeX, these end the number that a test is still reading.
            ("else" | "fi", _) if self.conditionals.last() == Some(&Branch::Testing) => return Ok(Meaning::Other),
            ("else" | "fi", _) => {
                self.conditionals.pop().ok_or_else(|| refuse(token, format!("`\\{name}` has no conditional")))?;
                while name == "else" && skip_branch(token, stream)? {}
            }
            ("loop", _) => self.begin_loop(token, stream)?,
            _ if name.starts_with(AGAIN) && self.conditionals.last() == Some(&Branch::Testing) => {
                return Ok(Meaning::Other);
            }
            _ if name.starts_with(AGAIN) => {
                stream.next();
                self.conditionals.pop().ok_or_else(|| refuse(token, "the loop has no conditional"))?;
                let body = name[AGAIN.len()..].parse().ok().and_then(|index: usize| self.loops.get(index));
                stream.repeat(token, body.map_or(&[], |body| body))?;
            }
            _ => return self.other(token, stream, name),
        }
        Ok(Meaning::Expanded)
    }

    fn counter(&mut self, name: &str) -> Option<i32> {
        self.memory.counter(name)
    }
}

impl Calculator {
    fn other(&self, token: &Token, stream: &mut Stream, name: &str) -> Result<Meaning, Fault> {
        let printed = name
            .strip_prefix("the")
            .filter(|counter| self.memory.has_counter(counter))
            .map(|counter| format!("\\arabic{{{counter}}}"));
        if let Some((arity, body)) = kernel_macro(name.as_bytes()).or(printed.as_deref().map(|body| (0, body))) {
            stream.expand(token, arity, &tokenize_text(body.as_bytes()), |_| true, true)?;
            return Ok(Meaning::Expanded);
        }
        let assumed = self.lenient && !Parser::knows(name) && name != LINE_END && !STATEMENTS.contains(&name);
        Ok(if assumed { Meaning::Register(Quantity::unknown(Type::Dimen)) } else { Meaning::Other })
    }

    fn conditional(&mut self, token: &Token, stream: &mut Stream) -> Result<(), Fault> {
        let own = self.conditionals.len();
        self.conditionals.push(Branch::Testing);
        let ty = if token.name() == Some("ifdim") { Type::Dimen } else { Type::Integer };
        let mut parser = Parser::new(stream, self);
        let known = |value: Option<Value>| {
            value.map(Value::number).ok_or_else(|| refuse(token, "the test depends on something that has no value"))
        };
        let left = known(parser.scan(ty)?)?;
        let holds = if token.name() == Some("ifodd") {
            left % 2 != 0
        } else {
            parser.relation()? == left.cmp(&known(parser.scan(ty)?)?)
        };
        if stream.peek().is_some_and(|next| next.lexeme == Lexeme::Space) {
            stream.next();
        }
        if let Some(branch) = self.conditionals.get_mut(own) {
            *branch = Branch::Taken;
        }
        // Conditionals that the test left open end first.
        while !holds && self.conditionals.len() > own {
            match skip_branch(token, stream)? {
                true if self.conditionals.len() == own + 1 => break,
                true => {}
                false => drop(self.conditionals.pop()),
            }
        }
        Ok(())
    }

    fn begin_loop(&mut self, token: &Token, stream: &mut Stream) -> Result<(), Fault> {
        let mut body = Vec::new();
        loop {
            match stream.peek().map(|next| (next.name() == Some("repeat"), next.lexeme == Lexeme::Open)) {
                None => return Err(refuse(token, "`\\loop` has no `\\repeat`")),
                Some((true, _)) => break,
                Some((_, true)) => {
                    body.extend(stream.argument().ok_or_else(|| refuse(token, "a brace in the loop is never closed"))?);
                }
                Some(_) => body.extend(stream.next()),
            }
        }
        stream.next();
        let named = |name: &str| Token { lexeme: Lexeme::Name(name.into()), ..token.clone() };
        body.extend([named(LINE_END), named(&format!("{AGAIN}{}", self.loops.len())), named("fi")]);
        stream.repeat(token, &body)?;
        self.loops.push(body.into());
        Ok(())
    }
}

fn call(token: &Token, stream: &mut Stream, formula: &Formula) -> Result<(), Fault> {
    if let Some(default) = &formula.default {
        let given = optional(stream).unwrap_or_else(|| {
            default.iter().map(|part| Token { lexeme: part.lexeme.clone(), ..token.clone() }).collect()
        });
        let brace = |lexeme: Lexeme| Token { lexeme, ..token.clone() };
        stream.push([vec![brace(Lexeme::Open)], given, vec![brace(Lexeme::Close)]].concat().into_iter());
    }
    stream.expand(token, formula.arity, &formula.body, |_| true, true)
}

/// Takes an argument in brackets, if one comes next.
pub(super) fn optional(stream: &mut Stream) -> Option<Vec<Token>> {
    stream.skip_spaces();
    let length = stream
        .ahead()
        .take(1000)
        .position(|token| token.is_char(b']'))
        .filter(|_| stream.peek().is_some_and(|token| token.is_char(b'[')))?;
    let tokens: Vec<_> = std::iter::from_fn(|| stream.next()).take(length + 1).collect();
    Some(tokens[1..length].to_vec())
}

/// Passes over a branch. Says whether it ended at `\else`, and not at `\fi`.
fn skip_branch(start: &Token, stream: &mut Stream) -> Result<bool, Fault> {
    let mut depth = 0_usize;
    while let Some(token) = stream.next() {
        match token.name() {
            Some("ifnum" | "ifdim" | "ifodd") => depth += 1,
            Some(name @ ("else" | "fi" | "repeat")) if depth == 0 => return Ok(name == "else"),
            Some("fi" | "repeat") => depth -= 1,
            _ => {}
        }
    }
    Err(refuse(start, "the conditional has no `\\fi`"))
}
