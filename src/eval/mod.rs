//! The calculator: LaTeX's own statements, run with the evaluator that `rewrite` uses.

mod answer;
mod expansion;
mod memory;
mod statements;

use std::rc::Rc;

pub(crate) use answer::{Answer, Outcome};

use crate::calc::{BUILT_IN, Cause, Fault, Lexeme, Origin, Parser, Stream, Token, tokenize, tokenize_text};
use crate::facts::{Facts, kernel_registers};
use crate::finding::Finding;
use crate::limits;
use crate::lint::describe;
use crate::prove::{Analysis, Binding, CertainValue, Variable};
use crate::rewrite::outcomes;
use crate::scope::{Definition, Meaning, Name, Scope};
use crate::syntax::{Kind, Tokens, is_word, line_end, line_start, readable};
use crate::syntax::{Signature, Slot};
use crate::tex::{Type, Value};
use memory::{Entry, Formula, Memory};

/// The name of the token that stands for the end of a line. No text can spell it.
const LINE_END: &str = "line end";

/// The commands that begin a statement or belong to one.
const STATEMENTS: [&str; 19] = [
    "setlength",
    "addtolength",
    "setcounter",
    "addtocounter",
    "stepcounter",
    "newlength",
    "newdimen",
    "newskip",
    "newcounter",
    "newcommand",
    "renewcommand",
    "providecommand",
    "def",
    "begingroup",
    "endgroup",
    "par",
    "loop",
    "repeat",
    "ifodd",
];

#[derive(Debug, Default)]
pub(crate) struct Calculator {
    facts: Facts,
    memory: Memory,
    conditionals: Vec<expansion::Branch>,
    /// The bodies of the loops in the statements that are being run.
    loops: Vec<Rc<[Token]>>,
    /// The type of every expression, if it is not to be inferred.
    pub ty: Option<Type>,
    /// Whether a name that nothing defines is taken for a rigid length.
    pub lenient: bool,
}

impl Calculator {
    pub fn new(facts: Facts) -> Self {
        Self { facts, ..Self::default() }
    }

    pub fn bind(&mut self, binding: &Binding) {
        match &binding.variable {
            Variable::Counter(name) => self.memory.set_counter(&readable(name), Some(binding.value.number())),
            Variable::Command(name) => {
                let ty = self.register(&readable(name)).map_or(binding.value.ty(), |(ty, _)| ty);
                self.memory.declare(&readable(name), Entry::Register(ty, binding.value.coerced(ty).ok()));
            }
        }
    }

    /// Evaluates `value` and gives it to `name`: a command with its backslash, or a counter.
    pub fn supply(&mut self, name: &str, value: &str) -> Result<Binding, String> {
        let (command, bare) = name.strip_prefix('\\').map_or((false, name), |bare| (true, bare));
        if bare.is_empty() || (command && !is_word(bare)) {
            return Err(format!("`{name}` is neither a command nor a counter's name"));
        } else if !command && self.register(bare).is_some() && self.register(&format!("c@{bare}")).is_none() {
            return Err(format!(
                "`{name}` would be a counter; for the register, write `\\{name}` and quote it for the shell"
            ));
        }
        let ty = if command { self.register(bare).map(|(ty, _)| ty) } else { Some(Type::Integer) };
        let answer = self.evaluate(value.as_bytes(), ty).map_err(|finding| finding.message)?;
        let Outcome::Value(value) = answer.outcome else {
            return Err(format!("`{value}` depends on something that has no value"));
        };
        let variable = if command { Variable::Command(bare.into()) } else { Variable::Counter(bare.into()) };
        let binding = Binding { variable, value };
        self.bind(&binding);
        Ok(binding)
    }

    /// Takes what is known at the end of a document's preamble.
    pub fn adopt(&mut self, analysis: &Analysis) {
        let scope = &analysis.scope;
        for definition in scope.all_definitions() {
            match (&definition.name, &definition.meaning) {
                (Name::Command(name), &Meaning::Register(ty)) => {
                    self.memory.declare(&readable(name), Entry::Register(ty, None));
                }
                (Name::Command(name), _) if !name.is_empty() && !Parser::knows(&readable(name)) => {
                    self.memory.declare(&readable(name), Entry::Uncertain);
                }
                (Name::Counter(name), _) => self.memory.set_counter(&readable(name), None),
                _ => {}
            }
        }
        let page = crate::page::layout(analysis, &|_| None).body;
        for name in kernel_registers() {
            if let Some(value) = page.and_then(|page| page.register(name)) {
                self.bind(&Binding { variable: Variable::Command(name.to_vec()), value });
            }
        }
        for (variable, known) in analysis.after_preamble() {
            match known {
                CertainValue::Value(value) => self.bind(&Binding { variable: variable.clone(), value }),
                CertainValue::Definition(id) => self.adopt_macro(scope, scope.definition(id)),
            }
        }
    }

    fn adopt_macro(&mut self, scope: &Scope, definition: &Definition) {
        // The calculator's formulas are those of `\newcommand`, where only the first argument may be left out.
        let is_plain = |signature: &Signature| signature.0.iter().skip(1).all(|&slot| slot == Slot::Mandatory);
        let found = definition.as_macro().filter(|found| found.signature.as_ref().is_some_and(is_plain));
        let (Name::Command(name), Some(found)) = (&definition.name, found) else { return };
        let read = |range| tokenize(&scope.files[definition.place.file], definition.place.file, range);
        let default = found.defaults.first().map(|(_, range)| read(range.clone()));
        let formula = Formula { arity: found.arity, default, body: read(found.body.clone()) };
        self.memory.declare(&readable(name), Entry::Formula(Rc::new(formula)));
    }

    /// Evaluates `text` as one expression.
    pub fn evaluate(&mut self, text: &[u8], ty: Option<Type>) -> Result<Answer, Finding> {
        if text.len() > limits::EXPRESSION_SIZE {
            return Err(Finding::new(outcomes::LIMIT, 0..0, "the expression is too long"));
        }
        let answer = self.expression(tokenize_text(text), ty, text);
        self.conditionals.clear();
        answer.map_err(|fault| explain(&fault, text))
    }

    /// Runs the statements in `text`, and tells `answer` the result of each expression among them.
    pub fn run(&mut self, text: &[u8], answer: &mut dyn FnMut(Answer)) -> Result<(), Finding> {
        let mut tokens = Vec::new();
        for token in tokenize_text(text) {
            // A comment right after a token swallows the line end, as in TeX.
            let gap = text.get(token.gap..token.span.start).unwrap_or_default();
            let ends_line = token.lexeme != Lexeme::Space
                && gap.first() != Some(&b'%')
                && gap.iter().any(|byte| b"\r\n".contains(byte));
            let at = token.gap..token.gap;
            tokens.extend(ends_line.then(|| Token {
                lexeme: Lexeme::Name(LINE_END.into()),
                span: at,
                gap: token.gap,
                origin: Origin::Written,
            }));
            tokens.push(token);
        }
        let result = self.statements(&mut Stream::new(tokens).with_budget(limits::CALCULATOR_TOKENS), text, answer);
        self.conditionals.clear();
        self.loops.clear();
        result.map_err(|fault| explain(&fault, text))
    }

    /// The commands that a user may want to complete.
    pub fn names(&self) -> impl Iterator<Item = String> {
        let own = self.memory.names().map(str::to_owned);
        own.chain(STATEMENTS.iter().chain(&BUILT_IN).map(|&name| name.to_owned()))
            .chain(kernel_registers().map(readable))
    }

    /// The type and value of the register `name`.
    fn register(&self, name: &str) -> Option<(Type, Option<Value>)> {
        match self.memory.get(name) {
            Some(&Entry::Register(ty, value)) => Some((ty, value)),
            Some(_) => None,
            None => self.facts.register(name.as_bytes(), |_| false).map(|register| (register.ty, register.constant())),
        }
    }
}

/// How many more braces, conditionals and loops `line` opens than it closes. A statement goes on while any is open.
pub(crate) fn balance(line: &[u8]) -> isize {
    let tokens = Tokens::plain(line);
    let weight = |at: usize| match (tokens.kind(at), tokens.name(at)) {
        (Some(Kind::Open), _) | (_, Some(b"ifnum" | b"ifdim" | b"ifodd" | b"loop" | b"begingroup")) => 1,
        (Some(Kind::Close), _) | (_, Some(b"fi" | b"endgroup")) => -1,
        // It also ends the loop's conditional.
        (_, Some(b"repeat")) => -2,
        _ => 0,
    };
    (0..tokens.len()).map(weight).sum()
}

fn explain(fault: &Fault, text: &[u8]) -> Finding {
    let span = fault.span.start.min(text.len())..fault.span.end.min(text.len());
    let whole = line_start(text, span.start)..line_end(text, span.end);
    match &fault.cause {
        &Cause::Mistake(mistake) => describe(mistake, text, whole, span),
        Cause::Unknown(name) => Finding::new(outcomes::UNKNOWN_NAME, span, format!("`{name}` is not known")),
        Cause::Macro(why) | Cause::Parameter(why) => Finding::new(outcomes::UNSUPPORTED, span, why),
        Cause::Unsupported(why) => Finding::new(outcomes::UNSUPPORTED, span, *why),
        Cause::Limit(why) => Finding::new(outcomes::LIMIT, span, *why),
    }
}

/// A fault that only the calculator has, at `token`.
fn refuse(token: &Token, why: impl Into<String>) -> Fault {
    token.fault(Cause::Macro(why.into()))
}
