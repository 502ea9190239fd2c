//! calc's grammar. Names are expanded as they are met, as TeX does.

use super::shape::DIMENSIONS;
use super::{
    Cause, Coefficient, Expr, Factor, Fault, Lexeme, Measure, Mistake, Origin, Parsed, Scale, Step, Stream, Term, Token,
};
use crate::facts::Selector;
use crate::limits;
use crate::syntax::readable;
use crate::tex::{Give, Type, Unit, Value};

/// A register, or something that TeX reads like one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quantity {
    pub ty: Type,
    pub selector: Selector,
    pub give: Give,
    pub value: Option<Value>,
}

impl Quantity {
    pub fn unknown(ty: Type) -> Self {
        Self {
            ty,
            selector: Selector::None,
            give: if ty == Type::Glue { Give::Infinite } else { Give::Rigid },
            value: None,
        }
    }

    pub fn known(ty: Type, value: Value) -> Self {
        Self { give: value.give(), value: Some(value), ..Self::unknown(ty) }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Meaning {
    /// It was a macro, and its text now stands in the stream.
    Expanded,
    Register(Quantity),
    /// A primitive, one of calc's commands, or nothing that is known.
    Other,
}

/// What the names in an expression mean.
pub(crate) trait Names {
    /// Looks up a name or parameter that has just been taken from `stream`.
    fn meaning(&mut self, token: &Token, stream: &mut Stream) -> Result<Meaning, Fault>;

    /// The value of a counter, if it is known.
    fn counter(&mut self, name: &str) -> Option<i32>;
}

/// The commands that the parser knows by name.
pub(crate) const BUILT_IN: [&str; 29] = [
    "relax",
    "real",
    "ratio",
    "maxof",
    "minof",
    "widthof",
    "heightof",
    "depthof",
    "totalheightof",
    "value",
    "arabic",
    "the",
    "number",
    "strip@pt",
    "dimexpr",
    "numexpr",
    "glueexpr",
    "dimeval",
    "inteval",
    "skipeval",
    "fpeval",
    "ifdim",
    "ifnum",
    "else",
    "fi",
    "font",
    "textfont",
    "scriptfont",
    "scriptscriptfont",
];

pub(crate) struct Parser<'a> {
    pub(super) stream: &'a mut Stream,
    pub(super) names: &'a mut dyn Names,
    pub(super) log: Vec<(Token, bool)>,
    pub(super) units: Vec<Unit>,
    /// What the next token means, once it is known not to be a macro.
    ready: Option<Meaning>,
    spaced: bool,
    ornaments: bool,
    /// Whether `\dimexpr` or its kin is reading.
    pub(super) in_etex: bool,
}

pub(super) type Parse<T> = Result<T, Fault>;

impl<'a> Parser<'a> {
    pub fn new(stream: &'a mut Stream, names: &'a mut dyn Names) -> Self {
        Self {
            stream,
            names,
            log: Vec::new(),
            units: Vec::new(),
            ready: None,
            spaced: false,
            ornaments: false,
            in_etex: false,
        }
    }

    pub fn knows(name: &str) -> bool {
        BUILT_IN.contains(&name)
    }

    /// Reads the whole stream as an expression of type `ty`, and makes sure that calc can evaluate it.
    pub fn parse(mut self, ty: Type) -> Parse<Parsed> {
        let expr = self.expression(ty)?;
        if self.peek()?.is_some() {
            return Err(self.unexpected(ty));
        }
        if let Err((undefined, at)) = expr.value() {
            return Err(Fault {
                cause: Cause::Mistake(Mistake::Undefined(undefined)),
                span: self.log[at].0.span.clone(),
            });
        }
        let pastes = std::mem::take(&mut self.stream.pastes);
        Ok(Parsed { expr, ty, log: self.log, pastes, ornaments: self.ornaments, units: self.units })
    }

    fn expression(&mut self, ty: Type) -> Parse<Expr> {
        let (first, mut rest) = (self.term(ty)?, Vec::new());
        while let Some(sign @ (b'+' | b'-')) = self.peek_char()? {
            rest.push((sign == b'-', self.bump(), self.term(ty)?));
        }
        Ok(Expr { first, rest })
    }

    fn term(&mut self, ty: Type) -> Parse<Term> {
        let (factor, mut steps) = (self.factor(ty)?, Vec::new());
        while let Some(operator @ (b'*' | b'/')) = self.operator()? {
            steps.push(Step { divide: operator == b'/', at: self.bump(), by: self.scale()? });
        }
        Ok(Term { factor, steps })
    }

    /// The character after a factor. calc passes over `\relax` and drops braces there.
    fn operator(&mut self) -> Parse<Option<u8>> {
        let mut relaxed = false;
        loop {
            self.ungroup()?;
            if !self.peek_is("relax")? {
                self.ornaments |= relaxed && self.peek()?.is_some();
                return self.peek_char();
            }
            self.bump();
            relaxed = true;
        }
    }

    /// calc recognizes `\real` and `\ratio` by name, before any expansion.
    fn scale(&mut self) -> Parse<Scale> {
        self.skip_raw_spaces();
        match self.stream.peek().and_then(Token::name) {
            Some("real") => {
                self.bump();
                self.braced(|parser| {
                    parser.skip_spaces()?;
                    let start = parser.log.len();
                    let value = parser.coefficient()?;
                    Ok(Scale::Real(Coefficient { tokens: start..parser.log.len(), value }))
                })
            }
            Some("ratio") => {
                self.bump();
                Ok(Scale::Ratio(self.pair(Type::Dimen)?))
            }
            _ => Ok(Scale::Integer(self.factor(Type::Integer)?)),
        }
    }

    fn pair(&mut self, ty: Type) -> Parse<Box<[Expr; 2]>> {
        Ok(Box::new([self.braced(|parser| parser.expression(ty))?, self.braced(|parser| parser.expression(ty))?]))
    }

    fn factor(&mut self, ty: Type) -> Parse<Factor> {
        self.ungroup()?;
        let Some(token) = self.peek()?.cloned() else { return Err(self.mistake(Mistake::MissingOperand)) };
        if token.is_char(b'(') {
            let open = self.bump();
            let inner = self.nested(|parser| parser.expression(ty))?;
            return match self.peek()?.map(|token| token.lexeme.clone()) {
                Some(Lexeme::Char(b')')) => Ok(Factor::Group(open, Box::new(inner), self.bump())),
                None | Some(Lexeme::Close) => {
                    Err(Fault { cause: Cause::Mistake(Mistake::UnclosedParenthesis), span: token.span })
                }
                Some(_) => Err(self.unexpected(ty)),
            };
        }
        let function = token.name().and_then(|name| name.strip_suffix("of"));
        if let Some(extreme @ ("max" | "min")) = function {
            if ty == Type::Dimen {
                return Err(self
                    .fault(Cause::Unsupported("inside `\\ratio`, calc loses the result of `\\maxof` and `\\minof`")));
            }
            self.bump();
            return Ok(Factor::Extreme(extreme == "max", self.pair(ty)?));
        }
        if let Some(dimension) = DIMENSIONS.into_iter().find(|&dimension| function == Some(dimension)) {
            self.bump();
            let argument = self.stream.argument().ok_or_else(|| self.mistake(Mistake::MissingArgument))?;
            let (first, last) = (&argument[0], &argument[argument.len() - 1]);
            let written = token.origin == Origin::Written && first.lexeme == Lexeme::Open;
            let text = written.then_some(first.span.end..last.span.start);
            return Ok(Factor::Measure(Measure { dimension, text, span: token.span.start..last.span.end }));
        }
        self.operand(ty).map(Factor::Operand)
    }

    /// Drops one pair of braces, as calc does wherever it takes the next token as an argument.
    fn ungroup(&mut self) -> Parse<()> {
        self.skip_spaces()?;
        if self.peek()?.is_some_and(|token| token.lexeme == Lexeme::Open) {
            let mut group = self.stream.argument().ok_or_else(|| self.mistake(Mistake::Unexpected))?;
            group.pop();
            self.stream.push(group.into_iter());
            self.bump();
            self.ornaments = true;
            self.skip_raw_spaces();
            if self.stream.peek().and_then(Token::name).is_some_and(|name| name.ends_with("of")) {
                return Err(self.fault(Cause::Unsupported("calc does not always see its commands through braces")));
            }
            self.skip_spaces()?;
        }
        Ok(())
    }

    /// Reads an argument with `inside`. A single token counts as one too.
    pub(super) fn braced<T>(&mut self, inside: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        self.skip_raw_spaces();
        match self.stream.peek().map(|token| token.lexeme.clone()) {
            Some(Lexeme::Open) => {}
            Some(Lexeme::Name(_) | Lexeme::Parameter(..) | Lexeme::Char(_)) => {
                let token = self.stream.next().ok_or_else(|| self.mistake(Mistake::MissingArgument))?;
                let brace = |lexeme: Lexeme, at: usize| Token { lexeme, span: at..at, gap: at, origin: token.origin };
                if matches!(token.lexeme, Lexeme::Parameter(..)) {
                    return Err(self.fault(Cause::Unsupported("a parameter without braces may be several arguments")));
                }
                let braces = (brace(Lexeme::Open, token.span.start), brace(Lexeme::Close, token.span.end));
                self.stream.push([braces.0, token, braces.1].into_iter());
            }
            _ => return Err(self.mistake(Mistake::MissingArgument)),
        }
        self.bump();
        let result = self.nested(inside)?;
        self.skip_spaces()?;
        if !self.peek()?.is_some_and(|token| token.lexeme == Lexeme::Close) {
            return Err(self.unexpected(Type::Glue));
        }
        self.bump();
        Ok(result)
    }

    pub(super) fn nested<T>(&mut self, inside: impl FnOnce(&mut Self) -> Parse<T>) -> Parse<T> {
        if self.stream.depth == limits::NESTING {
            return Err(self.fault(Cause::Limit("the expression is nested too deeply")));
        }
        self.stream.depth += 1;
        let result = inside(self);
        self.stream.depth -= 1;
        result
    }

    /// The next token that is not a macro.
    pub(super) fn peek(&mut self) -> Parse<Option<&Token>> {
        while self.ready.is_none() {
            let Some(token) = self.stream.next() else { break };
            let meaning = match token.lexeme {
                Lexeme::Name(_) | Lexeme::Parameter(..) => self.names.meaning(&token, self.stream)?,
                _ => Meaning::Other,
            };
            if !matches!(meaning, Meaning::Expanded) {
                self.stream.push(std::iter::once(token));
                self.ready = Some(meaning);
            }
        }
        Ok(self.stream.peek())
    }

    pub(super) fn peek_char(&mut self) -> Parse<Option<u8>> {
        Ok(self.peek()?.and_then(|token| if let Lexeme::Char(byte) = token.lexeme { Some(byte) } else { None }))
    }

    pub(super) fn peek_is(&mut self, name: &str) -> Parse<bool> {
        Ok(self.peek()?.and_then(Token::name) == Some(name))
    }

    pub(super) fn peek_register(&mut self) -> Parse<Option<Quantity>> {
        self.peek()?;
        Ok(if let Some(Meaning::Register(quantity)) = self.ready { Some(quantity) } else { None })
    }

    /// Takes the next token and returns its place in the log.
    pub(super) fn bump(&mut self) -> usize {
        self.ready = None;
        match self.stream.next() {
            Some(token) if token.lexeme == Lexeme::Space => self.spaced = true,
            Some(token) => self.log.push((token, std::mem::take(&mut self.spaced))),
            None => {}
        }
        self.log.len().saturating_sub(1)
    }

    /// Gives back the tokens from `start` in the log on.
    pub(super) fn rewind(&mut self, start: usize) {
        if let Some(&(_, spaced)) = self.log.get(start) {
            (self.spaced, self.ready) = (spaced, None);
            self.stream.push(self.log.drain(start..).map(|(token, _)| token));
        }
    }

    pub(super) fn skip_spaces(&mut self) -> Parse<()> {
        while self.peek()?.is_some_and(|token| token.lexeme == Lexeme::Space) {
            self.bump();
        }
        Ok(())
    }

    pub(super) fn skip_raw_spaces(&mut self) {
        while self.stream.peek().is_some_and(|token| token.lexeme == Lexeme::Space) {
            self.bump();
        }
    }

    /// A fault at the next token, or at the end.
    pub(super) fn fault(&self, cause: Cause) -> Fault {
        Fault { cause, span: self.stream.peek().map_or(self.stream.end..self.stream.end, |token| token.span.clone()) }
    }

    /// `mistake`, unless the next token is something unknown, which might make the text right.
    pub(super) fn mistake(&self, mistake: Mistake) -> Fault {
        let unknown = self.stream.peek().filter(|token| match &token.lexeme {
            Lexeme::Name(name) => !Self::knows(name) && !matches!(self.ready, Some(Meaning::Register(_))),
            Lexeme::Char(byte) => !byte.is_ascii(),
            _ => false,
        });
        match unknown {
            Some(token) => self.fault(Cause::Unknown(readable(&token.spelling()))),
            None if ["ifdim", "ifnum", "else", "fi"]
                .iter()
                .any(|&name| self.stream.peek().and_then(Token::name) == Some(name)) =>
            {
                self.fault(Cause::Unsupported("a conditional stands in the expression"))
            }
            None => self.fault(Cause::Mistake(mistake)),
        }
    }

    /// The fault for a token where an operator belongs.
    pub(super) fn unexpected(&self, ty: Type) -> Fault {
        let after_integer = self
            .log
            .iter()
            .rev()
            .take_while(|(token, _)| !token.is_char(b'+') && !token.is_char(b'-'))
            .any(|(token, _)| token.is_char(b'*') || token.is_char(b'/'));
        let after_digits = self.log.last().is_some_and(|(token, _)| matches!(token.lexeme, Lexeme::Char(b'0'..=b'9')));
        let mistake = match self.stream.peek().map(|token| &token.lexeme) {
            Some(Lexeme::Char(b'.' | b',')) if after_digits => Mistake::Decimal,
            Some(Lexeme::Char(b'a'..=b'z') | Lexeme::Name(_))
                if after_digits && (ty == Type::Integer || after_integer) =>
            {
                Mistake::UnitInInteger
            }
            _ => Mistake::Unexpected,
        };
        self.mistake(mistake)
    }
}
