//! What the text that is not read says about a name. What we have not read is doubt, not absence.

use std::sync::Arc;

use bstr::ByteSlice;
use rustc_hash::{FxHashMap, FxHashSet};

use super::unread::{Mention, mentions_in};
use super::{FileId, Place, Scope, Source};
use crate::facts::{Facts, role};
use crate::syntax::{Rule, Tokens};

/// Parts of a command's name which suggest that it takes another's name as text, as `\cs_set:cpn{name}` does.
const NAMING_WORDS: [&str; 6] = [":c", "cs", "name", "def", "let", "command"];

/// How many arguments `\ExpandArgs` and its kin may change.
const FED_ARGUMENTS: usize = 4;

/// The mentions in the document's own files that are not seen as tokens.
#[derive(Debug, Default)]
pub(super) struct Evidence<'a> {
    mentions: FxHashMap<(&'a [u8], Mention), Place>,
    /// The addresses of the document's sources.
    members: FxHashSet<usize>,
}

impl<'a> Evidence<'a> {
    fn of(scope: &Scope<'a>) -> Self {
        let members = scope.document.members.iter().map(|member| Arc::as_ptr(&member.source).addr()).collect();
        let mut evidence = Self { members, ..Self::default() };
        for (file, tokens) in scope.files.iter().enumerate() {
            for token in scope.unread_tokens(file) {
                for (_, name, how) in mentions_in(tokens.text, tokens.span(token)) {
                    evidence.mentions.entry((name, how)).or_insert(Place { file, token });
                }
            }
            for (token, command) in tokens.commands() {
                for name in name_as_text(scope, tokens, token, command).into_iter().chain(names_fed(tokens, token)) {
                    evidence.mentions.entry((name, Mention::Handed)).or_insert(Place { file, token });
                }
            }
        }
        evidence
    }
}

/// The name that the command at `index` is given as text, if we do not know what it does with it.
fn name_as_text<'a>(scope: &Scope, tokens: &Tokens<'a>, index: usize, command: &[u8]) -> Option<&'a [u8]> {
    let (name, next) = tokens.word(index + 1)?;
    if command.ends_with(b"EnvironmentCopy") {
        return tokens.word(next).map(|(original, _)| original);
    }
    let is_unknown =
        role(command).is_none() && Facts::listed_hosts(command).is_empty() && scope.defined(command).is_empty();
    let has_word = |word: &&str| command.windows(word.len()).any(|part| part.eq_ignore_ascii_case(word.as_bytes()));
    (is_unknown && NAMING_WORDS.iter().any(has_word)).then_some(name)
}

/// The texts that may become names before the command at `index` reads them, as in `\ExpandArgs{Nc}\let\a{b}`.
fn names_fed<'a>(tokens: &Tokens<'a>, index: usize) -> impl Iterator<Item = &'a [u8]> {
    let first = tokens.is_fed_indirectly(index).then_some(index + 1);
    let arguments = std::iter::successors(first, |&at| Some(tokens.after(at))).take(FED_ARGUMENTS);
    arguments.filter_map(|at| Some(tokens.word(at)?.0))
}

impl Scope<'_> {
    /// The tokens of `file` that are skipped as verbatim, though TeX may run them. It never runs the text of `\verb`
    /// or of LaTeX's `verbatim`.
    pub fn unread_tokens(&self, file: FileId) -> impl Iterator<Item = usize> {
        let tokens = &self.files[file];
        tokens.verbatim().filter(|&token| match tokens.name_before(token, 1) {
            None => {
                !matches!(tokens.bytes(token.wrapping_sub(2)), b"verbatim") || !self.defined(b"verbatim").is_empty()
            }
            Some(b"string" | b"token_to_str:N") => true,
            Some(command) => {
                !matches!(self.facts.verbatim().commands.get(command), Some(Rule::Delimited | Rule::NextToken))
            }
        })
    }

    fn evidence(&self) -> &Evidence<'_> {
        self.evidence.get_or_init(|| Evidence::of(self))
    }

    fn is_unread(&self, source: &Arc<Source>) -> bool {
        !self.evidence().members.contains(&Arc::as_ptr(source).addr())
    }

    /// The `file:line` of unread text that does `least` or more to the command or environment `name`.
    pub fn unread_mention(&self, name: &[u8], least: Mention) -> Option<String> {
        let kinds = [Mention::Used, Mention::Handed, Mention::Defined].into_iter().filter(|&how| how >= least);
        let own = kinds.filter_map(|how| self.evidence().mentions.get(&(name, how))).min();
        own.map(|&place| self.locate(place))
            .or_else(|| Some(self.document.unread.mention(name, least, |source| self.is_unread(source))?.to_string()))
    }

    /// The `file:line` at which a file that no document is known to reach defines `name`.
    pub fn unread_definition(&self, name: &[u8]) -> Option<String> {
        let unread = &self.document.unread;
        if !self.is_whole() || unread.sources.is_empty() {
            return None;
        }
        Some(unread.mention(name, Mention::Defined, |source| self.is_unread(source))?.to_string())
    }

    /// The name of an unread file or text that holds `key`.
    pub fn unread_key(&self, key: &[u8]) -> Option<&str> {
        let holds_key =
            |&file: &FileId| self.unread_tokens(file).any(|token| self.files[file].bytes(token).contains_str(key));
        let own = (0..self.files.len()).find(holds_key).map(|file| &self.document.members[file].source);
        let mut others = self.document.unread.sources.iter().filter(|source| self.is_unread(source));
        own.or_else(|| others.find(|source| source.text.contains_str(key))).map(|source| &*source.name)
    }

    /// Why text that is not in sight may do `least` or more to `name`, in words that can follow the name.
    pub fn doubt_about(&self, name: &[u8], least: Mention) -> Option<String> {
        let missing = self
            .packages
            .missing
            .iter()
            .find(|(file, include)| include.suffix.is_none() && !self.document.members[*file].source.package);
        match self.unread_mention(name, least) {
            Some(place) => Some(format!("stands at {place}, in text that TeX may run unseen")),
            None => missing.map(|(_, include)| format!("may stand in `{}`, which is not found", include.name)),
        }
    }
}
