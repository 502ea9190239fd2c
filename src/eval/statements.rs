//! The calculator's statements.

use std::rc::Rc;

use super::expansion::optional;
use super::memory::{Entry, Formula};
use super::{Answer, Calculator, LINE_END, Outcome, STATEMENTS, refuse};
use crate::calc::{Cause, Fault, Lexeme, Meaning, Mistake, Names, Parser, Stream, Token};
use crate::limits;
use crate::syntax::readable;
use crate::tex::{Checked, Type, Value};

/// The register that holds the last result.
const LAST: &str = "ans";

impl Calculator {
    pub(super) fn statements(
        &mut self,
        stream: &mut Stream,
        text: &[u8],
        answer: &mut dyn FnMut(Answer),
    ) -> Result<(), Fault> {
        while let Some(token) = self.next(stream)? {
            match (&token.lexeme, token.name().unwrap_or_default()) {
                (Lexeme::Space, _) | (_, LINE_END | "par" | "relax") => {}
                (Lexeme::Open, _) if !is_operand(&token, stream) => self.memory.open_group(),
                (_, "begingroup") => self.memory.open_group(),
                (Lexeme::Close, _) | (_, "endgroup") => {
                    self.memory.close_group().ok_or_else(|| refuse(&token, "no group is open"))?;
                }
                (_, name) if STATEMENTS.contains(&name) => self.statement(&token, name, stream)?,
                _ => {
                    let tokens = self.rest_of_expression(token, stream)?;
                    let result = self.expression(tokens, self.ty, text)?;
                    if let Outcome::Value(value) = result.outcome {
                        self.memory.declare(LAST, Entry::Register(value.ty(), Some(value)));
                    }
                    answer(result);
                }
            }
        }
        Ok(())
    }

    /// The next token that does not expand.
    fn next(&mut self, stream: &mut Stream) -> Result<Option<Token>, Fault> {
        while let Some(token) = stream.next() {
            if !matches!(token.lexeme, Lexeme::Name(_) | Lexeme::Parameter(..))
                || !matches!(self.meaning(&token, stream)?, Meaning::Expanded)
            {
                return Ok(Some(token));
            }
        }
        Ok(None)
    }

    /// An expression runs to the end of its line or group, or to the next statement.
    fn rest_of_expression(&mut self, first: Token, stream: &mut Stream) -> Result<Vec<Token>, Fault> {
        let mut depth = usize::from(first.lexeme == Lexeme::Open);
        let mut tokens = vec![first];
        while let Some(token) = self.next(stream)? {
            let ends = token.lexeme == Lexeme::Close
                || token.name().is_some_and(|name| name == LINE_END || STATEMENTS.contains(&name));
            let takes_argument =
                || tokens.last().is_some_and(|last| !matches!(last.lexeme, Lexeme::Space | Lexeme::Char(b'a'..=b'z')));
            if depth == 0
                && (ends || (token.lexeme == Lexeme::Open && !takes_argument() && !is_operand(&token, stream)))
            {
                stream.push(std::iter::once(token));
                break;
            }
            depth = depth + usize::from(token.lexeme == Lexeme::Open) - usize::from(token.lexeme == Lexeme::Close);
            if tokens.len() == limits::EXPRESSION_SIZE {
                return Err(Fault {
                    cause: Cause::Limit("the expression is too long, perhaps without end"),
                    span: token.span,
                });
            }
            tokens.push(spaced(token));
        }
        Ok(tokens)
    }

    fn statement(&mut self, token: &Token, command: &str, stream: &mut Stream) -> Result<(), Fault> {
        if command.ends_with("command") && stream.peek().is_some_and(|next| next.is_char(b'*')) {
            stream.next();
        }
        let subject = argument(token, stream)?;
        if command.ends_with("counter") {
            let mut subject = Stream::new(subject);
            let name: Vec<_> = std::iter::from_fn(|| self.next(&mut subject).transpose()).collect::<Result<_, _>>()?;
            return self.counter_statement(
                token,
                command,
                &readable(&name.iter().flat_map(Token::spelling).collect::<Vec<_>>()),
                stream,
            );
        }
        let names: Vec<_> = subject.iter().filter(|part| part.lexeme != Lexeme::Space).map(Token::name).collect();
        let [Some(name)] = names[..] else {
            return Err(refuse(token, format!("`\\{command}` must be followed by one command's name")));
        };
        let exists = self.memory.get(name).is_some()
            || self.register(name).is_some()
            || Parser::knows(name)
            || STATEMENTS.contains(&name);
        match command {
            "setlength" | "addtolength" => {
                let register = self.register(name).filter(|(ty, _)| *ty != Type::Integer);
                let (ty, before) = register.ok_or_else(|| {
                    refuse(&subject[0], format!("`\\{name}` is no length; declare it with `\\newlength`"))
                })?;
                let value = self.assigned(token, stream, ty, before)?;
                self.memory.set(name, Entry::Register(ty, Some(value)));
            }
            _ if exists && command.starts_with("new") && name != LAST => {
                return Err(refuse(&subject[0], format!("`\\{name}` is already defined")));
            }
            _ if !exists && command == "renewcommand" => {
                return Err(refuse(&subject[0], format!("`\\{name}` is not defined")));
            }
            "newlength" | "newskip" => {
                self.memory.declare(name, Entry::Register(Type::Glue, Some(Value::zero(Type::Glue))));
            }
            "newdimen" => self.memory.declare(name, Entry::Register(Type::Dimen, Some(Value::zero(Type::Dimen)))),
            "repeat" => return Err(refuse(token, "`\\repeat` has no `\\loop`")),
            _ => {
                let formula = formula(token, stream)?;
                if !(exists && command == "providecommand") {
                    self.memory.set(name, Entry::Formula(Rc::new(formula)));
                }
            }
        }
        Ok(())
    }

    fn counter_statement(
        &mut self,
        token: &Token,
        command: &str,
        name: &str,
        stream: &mut Stream,
    ) -> Result<(), Fault> {
        let exists = self.memory.has_counter(name) || self.register(&format!("c@{name}")).is_some();
        let before = self.memory.counter(name).map(Value::Integer);
        let value = match (command, exists) {
            ("newcounter", true) => return Err(refuse(token, format!("the counter `{name}` is already defined"))),
            ("newcounter", false) if optional(stream).is_some() => {
                return Err(refuse(token, "a counter that another resets is not supported"));
            }
            ("newcounter", false) => Value::Integer(0),
            (_, false) => {
                return Err(refuse(token, format!("there is no counter `{name}`; declare it with `\\newcounter`")));
            }
            ("stepcounter", true) => checked(token, known(token, before)?.plus(Value::Integer(1)))?,
            _ => self.assigned(token, stream, Type::Integer, before)?,
        };
        self.memory.set_counter(name, Some(value.number()));
        Ok(())
    }

    /// What the assignment `token` leaves in a register of type `ty` that held `before`.
    fn assigned(
        &mut self,
        token: &Token,
        stream: &mut Stream,
        ty: Type,
        before: Option<Value>,
    ) -> Result<Value, Fault> {
        let tokens = argument(token, stream)?;
        let parsed = stream.aside(tokens, |inner| Parser::new(inner, self).parse(ty.in_calc()))?;
        let value = checked(token, known(token, parsed.expr.value().ok().flatten())?.coerced(ty))?;
        if token.name().is_some_and(|name| name.starts_with("addto")) {
            checked(token, known(token, before)?.plus(value))
        } else {
            Ok(value)
        }
    }
}

/// Whether the braces that `open` begins hold a number, as in `{0.5}\textwidth`, and no statements.
fn is_operand(open: &Token, stream: &Stream) -> bool {
    let inside = stream
        .ahead()
        .take(40)
        .position(|token| !matches!(token.lexeme, Lexeme::Char(b'0'..=b'9' | b'.' | b',' | b'-')));
    open.lexeme == Lexeme::Open
        && inside.is_some_and(|length| {
            length > 0 && stream.ahead().nth(length).is_some_and(|token| token.lexeme == Lexeme::Close)
        })
}

/// Inside an argument, the end of a line is a space.
fn spaced(token: Token) -> Token {
    if token.name() == Some(LINE_END) { Token { lexeme: Lexeme::Space, ..token } } else { token }
}

fn argument(command: &Token, stream: &mut Stream) -> Result<Vec<Token>, Fault> {
    while stream.peek().is_some_and(|next| next.lexeme == Lexeme::Space || next.name() == Some(LINE_END)) {
        stream.next();
    }
    let missing = || command.fault(Cause::Mistake(Mistake::MissingArgument));
    let (tokens, _) = stream.inner_argument().ok_or_else(missing)?;
    if tokens.len() > limits::EXPRESSION_SIZE {
        return Err(command.fault(Cause::Limit("the argument is too long")));
    }
    Ok(tokens.into_iter().map(spaced).collect())
}

fn formula(token: &Token, stream: &mut Stream) -> Result<Formula, Fault> {
    let mut arity = 0;
    while token.name() == Some("def") && stream.peek().is_some_and(|next| matches!(next.lexeme, Lexeme::Parameter(..)))
    {
        stream.next();
        arity += 1;
    }
    let mut default = None;
    if let Some(count) = optional(stream) {
        let [Token { lexeme: Lexeme::Char(digit @ b'0'..=b'9'), .. }] = count[..] else {
            return Err(refuse(token, "the number of parameters must be one digit"));
        };
        (arity, default) = (usize::from(digit - b'0'), optional(stream).filter(|_| digit > b'0'));
    }
    Ok(Formula { arity, default, body: argument(token, stream)? })
}

fn known(token: &Token, value: Option<Value>) -> Result<Value, Fault> {
    value.ok_or_else(|| {
        refuse(token, "the result depends on something that has no value; give it one with `\\setlength` or `--set`")
    })
}

fn checked(token: &Token, value: Checked<Value>) -> Result<Value, Fault> {
    value.map_err(|undefined| token.fault(Cause::Mistake(Mistake::Undefined(undefined))))
}
