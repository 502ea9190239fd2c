//! Every reading of a site: one for each choice among the definitions of its macros and the calls of its parameters.

use std::ops::Range;

use super::alternatives::Alternative;
use super::calls::Call;
use super::combinations::{Combinations, Subject};
use super::timeline::CertainValue;
use super::{Analysis, Variable};
use crate::calc::{
    self, Cause, Fault, Lexeme, Names, Origin, Parsed, Parser, Quantity, Stream, Token, tokenize, tokenize_text,
};
use crate::facts::{Register, kernel_macro, macro_forms};
use crate::limits;
use crate::scope::{DefinitionId, FileId, Meaning, Name, Place, Scope, is_public, key_and_handler};
use crate::sites::Candidate;
use crate::tex::{Give, Type, Value};

const TOO_MANY: &str = "its macros and parameters have too many combinations of values";

/// Looks up what is certain about a variable.
pub(super) type Certain<'a> = &'a dyn Fn(&Variable) -> Option<CertainValue>;

pub(super) type Gives<'a> = &'a mut dyn FnMut(&[u8]) -> Give;

/// What a reading may take for granted.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Assumptions {
    /// That whatever is unknown is one plain quantity.
    pub plain: bool,
    /// That certain values may be put in.
    pub inline: bool,
}

/// A text that was pasted into a reading.
#[derive(Clone, Debug)]
pub(crate) struct Trail {
    /// The call in the site that it is part of.
    pub paste: usize,
    /// The macro whose body it is, or with `slot` whose argument.
    pub definition: DefinitionId,
    pub slot: Option<usize>,
    pub place: Place,
    pub text: Range<usize>,
}

impl Trail {
    /// Where the text comes from, in words.
    pub fn origin(&self, scope: &Scope) -> String {
        let definition = scope.definition(self.definition);
        let subject = match self.slot {
            Some(slot) => format!("`#{}` of {} is passed", slot + 1, definition.title()),
            None if scope.definitions_of(&definition.name).first() == Some(&self.definition) => {
                format!("{} is defined", definition.name)
            }
            None => format!("{} is redefined", definition.name),
        };
        format!("{subject} at {}", scope.locate(self.place))
    }
}

#[derive(Debug)]
pub(crate) struct Reading {
    pub parsed: Result<Parsed, Fault>,
    pub trails: Vec<Trail>,
    /// Whether it has one of the forms that a macro from outside, such as `\thepage`, may or may not take.
    pub guessed: bool,
}

impl Analysis<'_> {
    /// The readings of `candidate`, one at a time.
    pub fn readings<'s>(
        &'s self,
        candidate: &'s Candidate,
        assumptions: Assumptions,
    ) -> impl Iterator<Item = Reading> + 's {
        let open = self.scope.is_open(candidate.call.file);
        let mut combinations = Combinations::default();
        std::iter::from_fn(move || {
            let certain = |variable: &Variable| assumptions.inline.then(|| self.certain(candidate, variable)).flatten();
            let mut reader = Reader::new(self, candidate.place(), open, &mut combinations)?;
            (reader.box_sizes, reader.plain) = (candidate.quirks.box_sizes, assumptions.plain);
            reader.certain = assumptions.inline.then_some(&certain);
            Some(reader.read(candidate.argument.tokens.clone(), candidate.expression_type()))
        })
    }
}

/// Gives the parser the meanings of one reading.
pub(super) struct Reader<'a, 'b> {
    analysis: &'b Analysis<'a>,
    place: Place,
    open: bool,
    combinations: &'b mut Combinations,
    trails: Vec<Trail>,
    pub guessed: bool,
    /// Whether a text that it has read also stands for others, with other values.
    pub has_more_values: bool,
    pub box_sizes: bool,
    plain: bool,
    pub certain: Option<Certain<'b>>,
    /// Says how much the project's lengths give while that is still being worked out.
    pub gives: Option<Gives<'b>>,
}

type Lookup = Result<calc::Meaning, Fault>;

impl<'a, 'b> Reader<'a, 'b> {
    /// A reader for the next combination of `combinations`, if there is one.
    pub fn new(
        analysis: &'b Analysis<'a>,
        place: Place,
        open: bool,
        combinations: &'b mut Combinations,
    ) -> Option<Self> {
        let more = combinations.advance();
        more.then(|| Self {
            analysis,
            place,
            open,
            combinations,
            trails: Vec::new(),
            guessed: false,
            has_more_values: false,
            box_sizes: false,
            plain: false,
            certain: None,
            gives: None,
        })
    }

    pub fn stream(&self, range: Range<usize>) -> Result<Stream, Fault> {
        let tokens = &self.analysis.scope.files[self.place.file];
        let limit = |message: &'static str| Err(Fault { cause: Cause::Limit(message), span: tokens.extent(&range) });
        if self.combinations.readings > limits::READINGS {
            return limit(TOO_MANY);
        } else if tokens.extent(&range).len() > limits::EXPRESSION_SIZE {
            return limit("the expression is too long");
        }
        Ok(Stream::new(tokenize(tokens, self.place.file, range)))
    }

    pub fn read(mut self, range: Range<usize>, ty: Type) -> Reading {
        let parsed = self.stream(range).and_then(|mut stream| Parser::new(&mut stream, &mut self).parse(ty));
        Reading { parsed, trails: self.trails, guessed: self.guessed }
    }

    /// Gives up on `token`, or under `--assume-plain` takes it for one quantity.
    fn doubt(&self, token: &Token, stream: &mut Stream, cause: impl FnOnce() -> Cause) -> Lookup {
        if self.plain { stand_in(token, stream, Lexeme::Assumed) } else { Err(token.fault(cause())) }
    }

    fn paste(
        &mut self,
        token: &Token,
        stream: &mut Stream,
        source: (FileId, Range<usize>),
        macro_: Option<DefinitionId>,
        inline: bool,
    ) -> Result<Option<usize>, Fault> {
        let (scope, (file, range)) = (&self.analysis.scope, source);
        if scope.files[file].extent(&range).len() > limits::PASTED_TOKENS {
            return Err(token.fault(Cause::Limit("macros expand too far, perhaps without end")));
        }
        let arity = macro_.and_then(|id| scope.definition(id).as_macro()).map_or(0, |found| found.arity);
        let own = |place: Place| scope.owner(place).is_some_and(|(owner, _)| Some(owner) == macro_);
        let mut body = tokenize(&scope.files[file], file, range);
        // An argument that is a single command ends with it.
        body.retain(|token| token.name() != Some("par") || !token.span.is_empty() || macro_.is_some());
        stream.expand(token, arity, &body, own, inline)?;
        Ok(match token.origin {
            Origin::Pasted(paste) => Some(paste),
            _ => stream.pastes.len().checked_sub(1).filter(|_| !inline),
        })
    }

    fn parameter(&mut self, token: &Token, stream: &mut Stream, slot: usize, place: Place) -> Lookup {
        let scope = &self.analysis.scope;
        let Some((id, slot)) = scope.owner(place) else {
            let why = format!("`#{}` belongs to a kind of definition whose calls cannot be followed", slot + 1);
            return self.doubt(token, stream, || Cause::Parameter(why));
        };
        let (definition, calls) = (scope.definition(id), self.analysis.calls_of(id));
        let public = self.open && !matches!(&definition.name, Name::Command(name) if !is_public(name));
        if calls.unused && !public {
            // No text of it can reach a page, so it gets the form that is right for one plain quantity.
            return stand_in(token, stream, Lexeme::Assumed);
        }
        self.has_more_values |= calls.has_more_values;
        let call = self.combinations.pick(Subject::Call(id), &calls.seen, public || calls.hidden.is_some());
        if call.is_some() && calls.crowded {
            return Err(token.fault(Cause::Limit(TOO_MANY)));
        }
        let passed = |call: &Call| match call.written.get(slot) {
            Some(argument) => Some((call.place, argument.tokens.clone())),
            None => definition.as_macro()?.default(slot).map(|default| (definition.place, default)),
        };
        let Some((place, text)) = call.and_then(passed) else {
            let why = || match call {
                Some(call) => format!("the call at {} leaves it out", scope.locate(call.place)),
                None if public => format!("{} is public, so other documents may call it", definition.title()),
                None => calls.hidden.clone().unwrap_or_default(),
            };
            return self
                .doubt(token, stream, || Cause::Parameter(format!("`#{}` may be anything: {}", slot + 1, why())));
        };
        if let Some(paste) = self.paste(token, stream, (place.file, text.clone()), None, false)? {
            let place = call.map(|call| call.place).filter(|call| call.file == place.file).unwrap_or(place);
            self.trails.push(Trail { paste, definition: id, slot: Some(slot), place, text });
        }
        Ok(calc::Meaning::Expanded)
    }

    fn command(&mut self, token: &Token, stream: &mut Stream, name: &str) -> Lookup {
        let (scope, bytes) = (&self.analysis.scope, name.as_bytes());
        if token.origin == Origin::Written && name.contains('@') && !self.analysis.sites.context(self.place).at_letter {
            return Err(token.fault(Cause::Unsupported("`@` is not known to be a letter here")));
        } else if self.box_sizes && matches!(name, "width" | "height" | "depth" | "totalheight") {
            return Ok(calc::Meaning::Register(Quantity::unknown(Type::Dimen)));
        } else if name == "the"
            || (scope.defined(bytes).is_empty() && !name.starts_with("the") && macro_forms(bytes).next().is_none())
        {
            return self.outside(token, stream, name);
        }
        let alternatives = self.analysis.alternatives_of(bytes);
        let public = self.open
            && alternatives.is_macro
            && is_public(bytes)
            && !name.starts_with("the")
            && !scope.is_loop_variable(bytes, self.place);
        let hidden = public || alternatives.hidden.is_some();
        if let Some(CertainValue::Definition(id)) = self.known(bytes).filter(|_| !hidden) {
            return self.defined(token, stream, name, id, true);
        } else if self.plain && alternatives.is_computed {
            return stand_in(token, stream, Lexeme::Assumed);
        }
        self.has_more_values |= alternatives.has_more_values;
        match self.combinations.pick(Subject::Name(token.lexeme.clone()), &alternatives.list, hidden) {
            Some(_) if alternatives.crowded => Err(token.fault(Cause::Limit(TOO_MANY))),
            Some(&Alternative::Defined(id)) => self.defined(token, stream, name, id, false),
            Some(&Alternative::Outside(register)) => Ok(self.outside_register(bytes, register)),
            Some(Alternative::Arabic) => {
                let known = self.counter(&name["the".len()..]).is_some() && alternatives.list.len() == 1 && !hidden;
                let body = tokenize_text(format!("\\arabic{{{}}}", &name["the".len()..]).as_bytes());
                stream.expand(token, 0, &body, |_| false, known).map(|()| calc::Meaning::Expanded)
            }
            Some(Alternative::Form(text)) => {
                self.guessed = true;
                stream
                    .expand(token, 0, &tokenize_text(text.as_bytes()), |_| false, false)
                    .map(|()| calc::Meaning::Expanded)
            }
            None if public => self.doubt(token, stream, || {
                Cause::Macro(format!("`\\{name}` is public, so other documents may redefine it"))
            }),
            None if hidden => {
                self.doubt(token, stream, || Cause::Macro(alternatives.hidden.clone().unwrap_or_default()))
            }
            None => self.outside(token, stream, name),
        }
    }

    /// What is certain about the command `name`.
    fn known(&self, name: &[u8]) -> Option<CertainValue> {
        self.certain?(&Variable::Command(name.to_vec()))
    }

    fn defined(&mut self, token: &Token, stream: &mut Stream, name: &str, id: DefinitionId, inline: bool) -> Lookup {
        let (scope, definition) = (&self.analysis.scope, self.analysis.scope.definition(id));
        let (text, macro_) = match &definition.meaning {
            &Meaning::Register(ty) => {
                let give = match &mut self.gives {
                    _ if ty != Type::Glue => Give::Rigid,
                    Some(gives) => gives(name.as_bytes()),
                    None => self.analysis.give(name.as_bytes(), self.open),
                };
                return Ok(self.register(name.as_bytes(), Quantity { give, ..Quantity::unknown(ty) }));
            }
            Meaning::Constant => return Ok(calc::Meaning::Register(Quantity::unknown(Type::Integer))),
            &Meaning::Number(fraction) => return stand_in(token, stream, Lexeme::Digits(fraction)),
            &Meaning::KeyValue(key) => return self.key_value(token, stream, id, key),
            &Meaning::Alias(other) => (other..other + 1, None),
            Meaning::Macro(found) if found.takes_only_mandatory() => (found.body.clone(), Some(id)),
            _ => {
                let place = || scope.locate(definition.place);
                let why = || format!("`\\{name}` is defined at {} in a way that cannot be followed", place());
                return self.doubt(token, stream, || Cause::Macro(why()));
            }
        };
        if let Some(paste) = self.paste(token, stream, (definition.place.file, text.clone()), macro_, inline)? {
            self.trails.push(Trail { paste, definition: id, slot: None, place: definition.place, text });
        }
        Ok(calc::Meaning::Expanded)
    }

    /// The macro of the definition `id`, which holds a value of the key at the token `key`.
    fn key_value(&mut self, token: &Token, stream: &mut Stream, id: DefinitionId, key: usize) -> Lookup {
        let (analysis, scope) = (self.analysis, &self.analysis.scope);
        let (key, _) = key_and_handler(scope.files[scope.definition(id).place.file].bytes(key));
        let values = analysis.key_values.get_or(key, || std::sync::Arc::new(analysis.values_as_calls(key)));
        let hidden =
            self.open.then(|| format!("other documents may set {}", Name::Key(key))).or_else(|| values.hidden.clone());
        let call = self.combinations.pick(Subject::Call(id), &values.seen, hidden.is_some());
        let Some((place, value)) = call.and_then(|call| Some((call.place, call.written.get(0)?))) else {
            return self.doubt(token, stream, || Cause::Macro(hidden.unwrap_or_default()));
        };
        if let Some(paste) = self.paste(token, stream, (place.file, value.tokens.clone()), None, false)? {
            self.trails.push(Trail { paste, definition: id, slot: None, place, text: value.tokens.clone() });
        }
        Ok(calc::Meaning::Expanded)
    }

    /// A name that the project does not define.
    fn outside(&mut self, token: &Token, stream: &mut Stream, name: &str) -> Lookup {
        if Parser::knows(name) {
            return Ok(calc::Meaning::Other);
        } else if let Some(counter) = name.strip_prefix("c@") {
            let value = self.counter(counter).map(Value::Integer);
            return Ok(calc::Meaning::Register(Quantity { value, ..Quantity::unknown(Type::Integer) }));
        } else if let Some(register) = self.analysis.scope.outside_register(name.as_bytes()) {
            return Ok(self.outside_register(name.as_bytes(), register));
        } else if let Some((arity, body)) = kernel_macro(name.as_bytes()) {
            stream.expand(token, arity, &tokenize_text(body.as_bytes()), |_| true, true)?;
            return Ok(calc::Meaning::Expanded);
        } else if name == "csname" {
            return spelled(token, stream);
        }
        if self.plain { stand_in(token, stream, Lexeme::Assumed) } else { Ok(calc::Meaning::Other) }
    }

    fn outside_register(&self, name: &[u8], register: Register) -> calc::Meaning {
        let quantity = Quantity { selector: register.selector, ..Quantity::unknown(register.ty) };
        match register.constant() {
            Some(value) => {
                calc::Meaning::Register(Quantity { give: Give::Rigid, value: self.certain.map(|_| value), ..quantity })
            }
            None => self.register(name, quantity),
        }
    }

    fn register(&self, name: &[u8], quantity: Quantity) -> calc::Meaning {
        match self.known(name) {
            Some(CertainValue::Value(value)) => calc::Meaning::Register(Quantity::known(quantity.ty, value)),
            _ => calc::Meaning::Register(quantity),
        }
    }
}

/// `\csname…\endcsname`, which is followed if it is all letters.
fn spelled(token: &Token, stream: &mut Stream) -> Lookup {
    let letter = |token: &Token| if let Lexeme::Char(byte) = token.lexeme { Some(char::from(byte)) } else { None };
    let name: String = stream.ahead().map_while(letter).collect();
    let length = name.chars().count();
    if stream.ahead().nth(length).and_then(Token::name) != Some("endcsname") {
        return Err(token.fault(Cause::Unsupported("a name is put together with `\\csname`")));
    }
    stream.expand(
        token,
        length + 1,
        &[Token { lexeme: Lexeme::Name(name.into()), ..token.clone() }],
        |_| false,
        false,
    )?;
    Ok(calc::Meaning::Expanded)
}

fn stand_in(token: &Token, stream: &mut Stream, lexeme: Lexeme) -> Lookup {
    stream.expand(token, 0, &[Token { lexeme, ..token.clone() }], |_| false, false)?;
    Ok(calc::Meaning::Expanded)
}

impl Names for Reader<'_, '_> {
    fn meaning(&mut self, token: &Token, stream: &mut Stream) -> Lookup {
        match &token.lexeme {
            &Lexeme::Parameter(slot, place) => self.parameter(token, stream, slot, place),
            Lexeme::Name(name) => self.command(token, stream, name),
            _ => Ok(calc::Meaning::Other),
        }
    }

    fn counter(&mut self, name: &str) -> Option<i32> {
        match self.certain?(&Variable::Counter(name.as_bytes().to_vec()))? {
            CertainValue::Value(value) => Some(value.number()),
            CertainValue::Definition(_) => None,
        }
    }
}
