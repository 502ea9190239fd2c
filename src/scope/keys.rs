//! A project's own keys: the macros and code that their values go to, and the values that they are given.

use bstr::ByteSlice;
use rustc_hash::FxHashMap;

use super::Place;
use super::definitions::{Macro, Meaning, Name};
use super::reader::Reader;
use crate::facts::Definer;
use crate::syntax::{Argument, Kind, Tokens};

/// The handlers whose argument is a value of their key, as in `gap/.initial=1cm`.
const VALUE_HANDLERS: [&str; 4] = ["initial", "default", "initial:n", "default:n"];
/// The handlers that give a key a value which is not written as it stands, or hand it on to another key.
const OPAQUE_HANDLERS: [&str; 8] = ["expand", "evaluat", "list", "forward", "try", "retry", "link", "meta"];

/// The values by key. Those under the empty key may go to any.
pub(super) type KeyValues<'a> = FxHashMap<&'a [u8], Vec<(Place, Argument)>>;

/// `/card/gap/.store in` as `gap` and `.store in`. The handler is empty if there is none.
pub(crate) fn key_and_handler(text: &[u8]) -> (&[u8], &[u8]) {
    let (path, handler) = text.split_at(text.rfind_byte(b'.').unwrap_or(text.len()));
    let path = path.trim_ascii_end();
    let key = path.strip_suffix(b"/").unwrap_or(path).rsplit_str("/").next().unwrap_or_default();
    (key.trim_ascii(), handler)
}

pub(super) fn key_values<'a>(files: &[Tokens<'a>]) -> KeyValues<'a> {
    let mut values = KeyValues::default();
    for (file, tokens) in files.iter().enumerate() {
        let lists = (0..tokens.len()).filter(|&at| matches!(tokens.kind(at), Some(Kind::Open | Kind::Mark(b'['))));
        for (written, value) in
            lists.filter_map(|open| Some(open + 1..tokens.mate(open)?)).flat_map(|list| tokens.keys(list))
        {
            if let Some(key) = key_given_value(written) {
                values.entry(key).or_default().push((Place { file, token: value.tokens.start }, value));
            }
        }
    }
    values
}

/// The key that `written=…` gives a value to, if it does so. It is empty if it may be any.
fn key_given_value(written: &[u8]) -> Option<&[u8]> {
    let (key, handler) = key_and_handler(written);
    let is_put_together = |text: &[u8]| text.find_byteset("\\#").is_some();
    let plain_key = if is_put_together(key) { &[] } else { key };
    match handler.strip_prefix(b".") {
        // The point is a decimal one, or the handler comes from a macro.
        Some(handler) if is_put_together(written) && !handler.first().is_some_and(u8::is_ascii_alphabetic) => Some(&[]),
        Some(handler) if OPAQUE_HANDLERS.iter().any(|opaque| handler.starts_with(opaque.as_bytes())) => Some(&[]),
        Some(handler) => VALUE_HANDLERS.iter().any(|known| known.as_bytes() == handler).then_some(plain_key),
        None if written.find_byteset("{[").is_some() && is_put_together(written) => Some(&[]),
        None => Some(plain_key),
    }
}

impl<'a> Reader<'a, '_> {
    /// Reads the definition of a key whose arguments begin at `start`. `None` if its names are put together.
    pub fn key_definition(&mut self, definer: Definer, start: usize) -> Option<()> {
        let tokens = self.tokens;
        let bracket =
            |at: usize| tokens.delimited(at, b'[').map_or((None, at), |(inside, next)| (Some(inside.tokens), next));
        let literal = |at: usize| tokens.group(at).filter(|name| name.len() == 1 && tokens.is(name.start, Kind::Text));
        let (first_option, next) = bracket(start);
        let (macro_start, key_at) = match definer {
            Definer::StringOption => (None, next),
            _ => bracket(tokens.after(next)),
        };
        let key = literal(key_at)?.start;
        let (default, body_at) = bracket(tokens.after(key_at));
        if definer == Definer::KeyCode {
            let defaults = default.into_iter().map(|default| (0, default)).collect();
            let code = Macro { defaults, ..Macro::plain(1, tokens.group(body_at)?) };
            self.add(Name::Key(tokens.bytes(key)), key + 1, Meaning::Macro(code));
            return Some(());
        }
        let (start_of_name, initial) = match definer {
            Definer::StringOption => (self.option_prefix()?, Some(first_option.unwrap_or(key..key))),
            _ => (tokens.source(&macro_start.filter(|start| tokens.is_literal(start.clone()))?), None),
        };
        let name = Name::Command([start_of_name, tokens.bytes(key)].concat().into());
        self.add(name.clone(), key + 1, Meaning::KeyValue(key));
        for text in initial.into_iter().chain(default) {
            self.add(name.clone(), key + 1, Meaning::Macro(Macro::plain(0, text)));
        }
        Some(())
    }

    /// The `prefix` of the last `\SetupKeyvalOptions` before here.
    fn option_prefix(&self) -> Option<&'a [u8]> {
        let tokens = self.tokens;
        let (_, prefix) = tokens.keys(tokens.group(self.option_setup? + 1)?).find(|(key, _)| *key == b"prefix")?;
        tokens.is_literal(prefix.tokens.clone()).then(|| tokens.source(&prefix.tokens))
    }

    /// Reads `key/.code={…}`, `key/.store in=\name` or `key .dim_set:N=\name`, whose key is the current token.
    pub fn handler(&mut self, definer: Definer) -> Option<()> {
        let (tokens, key) = (self.tokens, self.place.token);
        let (value, next) = tokens.mandatory(key + 2)?;
        let command = || Some(Name::Command(tokens.name(value.tokens.start)?.into()));
        match definer {
            Definer::HandlerCode => {
                let name = Name::Key(key_and_handler(tokens.bytes(key)).0);
                self.add(name, key + 1, Meaning::Macro(Macro::plain(1, value.tokens.clone())));
            }
            Definer::Register(ty) => self.add(command()?, next, Meaning::Register(ty)),
            _ => self.add(command()?, next, Meaning::KeyValue(key)),
        }
        Some(())
    }
}
