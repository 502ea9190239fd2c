//! The arguments after a command, and the lists and keys inside them.

use std::ops::Range;

use smallvec::SmallVec;

use super::{Kind, Tokens};

/// More stars, brackets and groups than any command reads.
const MOST_ARGUMENTS: usize = 16;

/// Tokens between `\csname` and `\endcsname`.
const LONGEST_NAME: usize = 40;

/// One place in a signature.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Slot {
    Star,
    Mandatory,
    /// Opened by this mark, and may be left out.
    Optional(u8),
    /// Opened by this mark.
    Required(u8),
    /// The body of an environment, which is not looked for.
    Body,
}

/// The arguments that a command takes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Signature(pub SmallVec<[Slot; 8]>);

impl Signature {
    /// Reads xparse's notation, as far as it has `s m b o O{…} d() d<> r()` and the prefixes `+` and `!`.
    pub fn parse(text: &[u8]) -> Option<Self> {
        let (mut slots, mut rest) = (SmallVec::new(), text);
        while let [letter, tail @ ..] = rest {
            rest = tail;
            slots.push(match (letter, tail) {
                (b' ' | b'\t' | b'\r' | b'\n' | b'+' | b'!', _) => continue,
                (b's', _) => Slot::Star,
                (b'm', _) => Slot::Mandatory,
                (b'b', _) => Slot::Body,
                (b'o', _) => Slot::Optional(b'['),
                (b'O', _) => {
                    rest = after_group(tail.trim_ascii_start())?;
                    Slot::Optional(b'[')
                }
                (
                    b'd' | b'r',
                    [open @ b'(', b')', tail @ ..] | [open @ b'<', b'>', tail @ ..] | [open @ b'[', b']', tail @ ..],
                ) => {
                    rest = tail;
                    if *letter == b'd' { Slot::Optional(*open) } else { Slot::Required(*open) }
                }
                _ => return None,
            });
        }
        Some(Self(slots))
    }
}

fn after_group(text: &[u8]) -> Option<&[u8]> {
    let mut depth = 0;
    let close = text.iter().position(|&byte| {
        depth += i32::from(byte == b'{') - i32::from(byte == b'}');
        depth <= 0
    })?;
    text.starts_with(b"{").then(|| &text[close + 1..])
}

/// The tokens of an argument, without its delimiters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Argument {
    pub tokens: Range<usize>,
    pub fence: Fence,
}

/// What marks where an argument ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fence {
    /// Any character is safe inside.
    Braces,
    /// A bracket, a comma or the like.
    Mark,
    /// Nothing: it is one token.
    None,
}

/// The arguments found for a signature.
#[derive(Debug)]
pub(crate) struct Call {
    /// One for each slot that was reached; `None` where an optional one is left out.
    pub arguments: SmallVec<[Option<Argument>; 4]>,
    /// The index after the call, if every slot was reached.
    pub end: Option<usize>,
}

impl Call {
    pub fn get(&self, slot: usize) -> Option<&Argument> {
        self.arguments.get(slot)?.as_ref()
    }
}

impl<'a> Tokens<'a> {
    /// The inside of the braces that open at `index`.
    pub fn group(&self, index: usize) -> Option<Range<usize>> {
        self.mate(index).filter(|_| self.is(index, Kind::Open)).map(|close| index + 1..close)
    }

    /// An undelimited argument at `index`, and the index after it.
    pub fn mandatory(&self, index: usize) -> Option<(Argument, usize)> {
        let end = match self.kind(index)? {
            Kind::Open => {
                let tokens = self.group(index)?;
                return Some((Argument { tokens: tokens.clone(), fence: Fence::Braces }, tokens.end + 1));
            }
            Kind::Command if self.is_named(index, "csname") => self.end_of_name(index)? + 1,
            Kind::Command | Kind::Parameter | Kind::Mark(b'*' | b'=') => index + 1,
            Kind::Text if self.bytes(index).len() == 1 => index + 1,
            _ => return None,
        };
        Some((Argument { tokens: index..end, fence: Fence::None }, end))
    }

    /// The `\endcsname` for the `\csname` at `index`.
    pub fn end_of_name(&self, index: usize) -> Option<usize> {
        (index + 1..index + LONGEST_NAME).find(|&at| self.is_named(at, "endcsname"))
    }

    /// An argument opened by `mark` at `index`, and the index after it.
    pub fn delimited(&self, index: usize, mark: u8) -> Option<(Argument, usize)> {
        let close = self.mate(index).filter(|_| self.is(index, Kind::Mark(mark)))?;
        Some((self.unbraced(index + 1..close), close + 1))
    }

    /// The index after any star and bracketed arguments at `index`.
    pub fn after_options(&self, mut index: usize) -> usize {
        index += usize::from(self.is(index, Kind::Mark(b'*')));
        while let Some((_, next)) = self.delimited(index, b'[') {
            index = next;
        }
        index
    }

    /// The index after all the groups, brackets and stars in a row at `index`: the most that a command we do not
    /// know is taken to read.
    pub fn after_arguments(&self, mut index: usize) -> usize {
        for _ in 0..MOST_ARGUMENTS {
            match (self.kind(index), self.mate(index)) {
                (Some(Kind::Mark(b'*')), _) => index += 1,
                (Some(Kind::Open | Kind::Mark(b'[')), Some(close)) => index = close + 1,
                _ => break,
            }
        }
        index
    }

    /// The index after the loop that begins at `index`. Its body follows its list.
    pub fn after_loop(&self, index: usize) -> usize {
        let list = self.level(self.operand_at(index)).find(|&at| self.is(at, Kind::Open)).unwrap_or(index);
        self.after_arguments(self.after_arguments(list) + usize::from(self.is_named(self.after(list), "do")))
    }

    /// Matches `signature` from `index` on, as far as the text allows. With `overlays`, beamer's `<…>` may
    /// stand before any argument.
    pub fn call(&self, mut index: usize, signature: &Signature, overlays: bool) -> Call {
        let mut arguments = SmallVec::new();
        for &slot in &signature.0 {
            if overlays && slot != Slot::Optional(b'<') {
                index = self.delimited(index, b'<').map_or(index, |(_, next)| next);
            }
            let found = match slot {
                Slot::Star => self.mandatory(index).filter(|_| self.is(index, Kind::Mark(b'*'))),
                Slot::Mandatory => self.mandatory(index),
                Slot::Body => None,
                Slot::Optional(mark) | Slot::Required(mark) => self.delimited(index, mark),
            };
            let found = found.filter(|_| !self.follows_blank_line(index));
            let unclosed = matches!(slot, Slot::Optional(mark) if self.is(index, Kind::Mark(mark)));
            if found.is_none() && (unclosed || matches!(slot, Slot::Mandatory | Slot::Required(_))) {
                return Call { arguments, end: None };
            }
            arguments.push(found.map(|(argument, next)| {
                index = next;
                argument
            }));
        }
        Call { arguments, end: Some(index) }
    }

    /// Whether `argument` is a parameter without braces, which may stand for any number of arguments.
    pub fn may_shift(&self, argument: &Argument) -> bool {
        argument.fence == Fence::None && self.is(argument.tokens.start, Kind::Parameter)
    }

    /// `range` as a delimited argument, which loses one pair of braces around the whole.
    pub fn unbraced(&self, range: Range<usize>) -> Argument {
        match self.group(range.start) {
            Some(tokens) if tokens.end + 1 == range.end => Argument { tokens, fence: Fence::Braces },
            _ => Argument { tokens: range, fence: Fence::Mark },
        }
    }

    /// The items of a list with commas.
    pub fn items(&self, range: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        let mut start = range.start;
        let commas = self.level(range.clone()).filter(|&index| self.is(index, Kind::Mark(b',')));
        commas.chain([range.end]).map(move |end| std::mem::replace(&mut start, end + 1)..end)
    }

    /// The items of a list, each as its key and its value. One without `=` has an empty key.
    pub fn entries(&self, range: Range<usize>) -> impl Iterator<Item = (&'a [u8], Argument)> {
        self.items(range).map(|item| match self.level(item.clone()).find(|&index| self.is(index, Kind::Mark(b'='))) {
            Some(equals) => (self.source(&(item.start..equals)), self.unbraced(equals + 1..item.end)),
            None => (&[][..], Argument { tokens: item, fence: Fence::Mark }),
        })
    }

    /// The `key=value` items of a list.
    pub fn keys(&self, range: Range<usize>) -> impl Iterator<Item = (&'a [u8], Argument)> {
        self.entries(range).filter(|(key, _)| !key.is_empty())
    }

    /// Whether the token at `index` is all that stands in its braces or brackets.
    pub fn is_alone(&self, index: usize) -> bool {
        let open = index.wrapping_sub(1);
        matches!(self.kind(open), Some(Kind::Open | Kind::Mark(b'['))) && self.mate(open) == Some(index + 1)
    }

    /// The command that gets the token at `index`: the one before it, or before the braces that it is alone in.
    pub fn taker_of(&self, index: usize) -> Option<&'a [u8]> {
        self.name_before(index, 1 + usize::from(self.is_alone(index)))
    }

    /// Whether the command at `index` is only compared, copied or tested for, and not run.
    pub fn is_only_named(&self, index: usize) -> bool {
        let past_equals = index - usize::from(self.is(index.wrapping_sub(1), Kind::Mark(b'=')));
        matches!(self.name_before(index, 1), Some(b"ifx" | b"ifdefined"))
            || matches!(self.name_before(past_equals, 2), Some(b"ifx" | b"let"))
    }

    /// The tokens from `start` on that may belong to a quantity which nothing delimits.
    pub fn operand_at(&self, start: usize) -> Range<usize> {
        let level = self.level(start..self.len().min(start + crate::limits::OPERAND_TOKENS));
        start..level.take_while(|&at| !self.is(at, Kind::Close)).last().map_or(start, |last| self.after(last))
    }

    /// The command that the group or bracket at `open` is an argument of, if only other arguments stand between.
    pub fn owner_of(&self, mut open: usize) -> Option<usize> {
        for _ in 0..MOST_ARGUMENTS {
            let before = open.checked_sub(1)?;
            open = match self.kind(before)? {
                Kind::Command => return Some(before),
                Kind::Close | Kind::Mark(b']' | b'>') => self.mate(before)?,
                Kind::Mark(b'*') | Kind::Parameter => before,
                _ => return None,
            };
        }
        None
    }

    /// Whether the arguments of the command at `index` are changed before it reads them.
    pub fn is_fed_indirectly(&self, index: usize) -> bool {
        let changes_arguments = |name: &[u8]| name == b"expandafter" || name.starts_with(b"exp_args:");
        self.name_before(index, 1).is_some_and(changes_arguments)
            || (self.is(index.wrapping_sub(1), Kind::Close)
                && self.owner_of(index).is_some_and(|owner| self.is_named(owner, "ExpandArgs")))
    }

    /// The text in the braces at `index`, and the index after them.
    pub fn word(&self, index: usize) -> Option<(&'a [u8], usize)> {
        self.group(index).map(|inside| (self.source(&inside), inside.end + 1))
    }

    /// Whether `range` has no command or parameter, so that its text is its meaning.
    pub fn is_literal(&self, mut range: Range<usize>) -> bool {
        !range.any(|index| matches!(self.kind(index), Some(Kind::Command | Kind::Parameter)))
    }
}
