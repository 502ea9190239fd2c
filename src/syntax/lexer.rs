//! Bytes to tokens.

use std::sync::LazyLock;

use logos::Logos;
use memchr::memmem;
use rustc_hash::FxHashSet;

use super::tokens::{NO_MATE, Token};
use super::verbatim::Ends;
use super::{Kind, Rule, Span, Tokens, Verbatim, line_end, without_mark, word};

/// What ordinary source has, to size the lists.
const BYTES_PER_TOKEN: usize = 5;
const BYTES_PER_COMMAND: usize = 16;

/// Bytes in the name of an environment.
const LONGEST_NAME: usize = 80;

/// The one verbatim command whose delimiter may be `@`.
const VERB: &str = "\\verb";

/// `@` always counts as a letter here, so that no use of a private name is overlooked.
#[derive(Logos, Clone, Copy)]
#[logos(utf8 = false)]
#[logos(skip(br"[ \t\r\n]+"))]
#[logos(skip(b"%", skip_comment))]
enum Lexeme {
    #[regex(br"\\[a-zA-Z@]+")]
    Word,
    #[regex(br"\\[^a-zA-Z@]")]
    Symbol,
    #[token(b"{")]
    Open,
    #[token(b"}")]
    Close,
    #[regex(br"#{1,64}[1-9]")]
    Parameter,
    #[regex(br"[\[\]()<>,=*$&]")]
    Mark,
    #[regex(br"[^\\{}%#\[\]()<>,=*$& \t\r\n][^\\{}%#\[\]()<>,=*$&\r\n]*")]
    Text,
}

fn skip_comment(lexemes: &mut logos::Lexer<Lexeme>) {
    lexemes.bump(line_end(lexemes.remainder(), 0));
}

const PAIRS: [(u8, u8); 3] = [(b'[', b']'), (b'(', b')'), (b'<', b'>')];

impl<'a> Tokens<'a> {
    /// Tokenizes `text`, which must be within the limit on file size.
    pub fn new(text: &'a [u8], verbatim: &Verbatim) -> Self {
        let mut tokens = Self {
            text,
            list: Vec::with_capacity(text.len() / BYTES_PER_TOKEN),
            commands: Vec::with_capacity(text.len() / BYTES_PER_COMMAND),
            short_verb: verbatim.characters.clone(),
            ..Self::default()
        };
        let start = text.len() - without_mark(text).len();
        Lexer::new(&mut tokens, verbatim, text.len(), false).run(start);
        if verbatim.anything {
            tokens.shown = std::iter::once(0..text.len()).collect();
        }
        tokens
    }

    /// Tokenizes a text in which nothing is verbatim.
    pub fn plain(text: &'a [u8]) -> Self {
        static NONE: LazyLock<Verbatim> = LazyLock::new(Verbatim::default);
        Self::new(text, &NONE)
    }

    /// Whether the text, which was tokenized under the `old` rules, may come out otherwise under the `new`.
    pub fn depends_on(&self, old: &Verbatim, new: &Verbatim) -> bool {
        let differs = |(index, name): (usize, &[u8])| {
            let environment = (name == b"begin").then(|| environment_at(self.text, self.span(index).end)).flatten();
            old.commands.get(name) != new.commands.get(name)
                || environment.is_some_and(|(name, _)| old.environment(name) != new.environment(name))
        };
        old.characters != new.characters || new.anything || self.commands().any(differs)
    }
}

/// The name in the braces after the `\begin` that ends at `at`, and where they open.
fn environment_at(text: &[u8], at: usize) -> Option<(&[u8], usize)> {
    let open = text.len() - text[at..].trim_ascii_start().len();
    let rest = text[open..].strip_prefix(b"{")?;
    Some((&rest[..rest.iter().take(LONGEST_NAME).position(|&byte| byte == b'}')?], open))
}

/// Tokenizes a stretch of a file. Delimiters pair only within the stretch.
struct Lexer<'a, 'b> {
    tokens: &'b mut Tokens<'a>,
    text: &'a [u8],
    verbatim: &'b Verbatim,
    ends: Ends<'a>,
    /// Whether the stretch is shown text, inside which more of the same needs no note.
    nested: bool,
    braces: Vec<usize>,
    /// The opening marks of each of `PAIRS` that await their partner.
    waiting: [Vec<usize>; 3],
    expl3_from: Option<usize>,
    never_ended: FxHashSet<&'a [u8]>,
    /// Short-verb characters are looked at a line at a time; this is where that line ends.
    line_seen: usize,
}

impl<'a, 'b> Lexer<'a, 'b> {
    fn new(tokens: &'b mut Tokens<'a>, verbatim: &'b Verbatim, end: usize, nested: bool) -> Self {
        let text = &tokens.text[..end];
        Self {
            tokens,
            text,
            verbatim,
            ends: Ends::new(text),
            nested,
            braces: Vec::new(),
            waiting: Default::default(),
            expl3_from: None,
            never_ended: FxHashSet::default(),
            line_seen: 0,
        }
    }

    fn run(mut self, start: usize) {
        let mut lexemes = Lexeme::lexer(self.text);
        lexemes.bump(start);
        while let Some(lexeme) = lexemes.next() {
            let span = lexemes.span();
            let end = span.end;
            let resume = match lexeme {
                Ok(Lexeme::Word) => self.word(span),
                Ok(Lexeme::Symbol) if self.expl3_from.is_some() && self.text[span.start..].starts_with(b"\\__") => {
                    self.word(span)
                }
                Ok(Lexeme::Symbol) => self.command(span),
                Ok(Lexeme::Parameter) => {
                    self.tokens.parameters.push(narrow(self.tokens.len()));
                    self.push(Kind::Parameter, span)
                }
                Ok(Lexeme::Open) => {
                    self.braces.push(self.tokens.len());
                    self.push(Kind::Open, span)
                }
                Ok(Lexeme::Close) => self.close(span),
                Ok(Lexeme::Mark) if !self.verbatim.characters.contains(&self.text[span.start]) => self.mark(span),
                Ok(Lexeme::Mark | Lexeme::Text) | Err(()) => self.text_run(span),
            };
            // Verbatim text can end past the lexeme, or with `@` as its delimiter within it.
            if resume != end {
                lexemes = Lexeme::lexer(self.text);
                lexemes.bump(resume);
            }
        }
        self.end_expl3(self.text.len());
    }

    /// Adds a token and, like the methods below, returns where to go on.
    fn push(&mut self, kind: Kind, span: Span) -> usize {
        self.tokens.list.push(Token { kind, start: narrow(span.start), end: narrow(span.end), mate: NO_MATE });
        span.end
    }

    fn command(&mut self, span: Span) -> usize {
        self.tokens.commands.push(narrow(self.tokens.len()));
        self.push(Kind::Command, span)
    }

    /// Pairs the token at `open` with the last one.
    fn pair(&mut self, open: usize) {
        let close = self.tokens.len() - 1;
        self.tokens.list[open].mate = narrow(close);
        self.tokens.list[close].mate = narrow(open);
    }

    fn close(&mut self, span: Span) -> usize {
        let end = self.push(Kind::Close, span);
        let open = self.braces.pop();
        if let Some(open) = open {
            self.pair(open);
        }
        for waiting in &mut self.waiting {
            while waiting.pop_if(|index| Some(*index) > open).is_some() {}
        }
        end
    }

    /// As in TeX's delimited arguments, the first closing mark at the same level ends all that are open.
    fn mark(&mut self, span: Span) -> usize {
        let (mark, index) = (self.text[span.start], self.tokens.len());
        let end = self.push(Kind::Mark(mark), span);
        let level = self.braces.last().copied();
        for (pair, (opener, closer)) in PAIRS.into_iter().enumerate() {
            if mark == opener {
                self.waiting[pair].push(index);
            } else if mark == closer {
                while let Some(open) = self.waiting[pair].pop_if(|open| Some(*open) > level) {
                    self.pair(open);
                }
            }
        }
        end
    }

    fn text_run(&mut self, Span { mut start, end }: Span) -> usize {
        let characters = &self.verbatim.characters;
        let mut from = start;
        while !characters.is_empty()
            && let Some(found) =
                self.text.get(from..end).and_then(|run| run.iter().position(|byte| characters.contains(byte)))
        {
            let at = from + found;
            self.doubt_odd_line(at);
            from = at + 1;
            if let Some(close) = self.ends.delimited(at) {
                self.plain(start..at);
                start = self.push(Kind::Verbatim, at..close);
                from = start;
            }
        }
        self.plain(start..end.max(start));
        end.max(start)
    }

    fn plain(&mut self, span: Span) {
        let run = &self.text[span.clone()];
        let (start, length) = (span.end - run.trim_ascii_start().len(), run.trim_ascii().len());
        if length > 0 {
            self.push(Kind::Text, start..start + length);
        }
    }

    /// An odd number of short-verb characters on a line leaves open which of them pair up.
    fn doubt_odd_line(&mut self, at: usize) {
        if at >= self.line_seen {
            self.line_seen = line_end(self.text, at);
            let line = &self.text[at..self.line_seen];
            let count = memchr::memchr_iter(self.text[at], line).count();
            if count % 2 == 1 && count > 1 {
                self.show(at..at + memchr::memrchr(self.text[at], line).unwrap_or(0));
            }
        }
    }

    fn show(&mut self, span: Span) {
        match self.tokens.shown.last_mut() {
            Some(last) if last.end >= span.start => last.end = last.end.max(span.end),
            _ => self.tokens.shown.push(span),
        }
    }

    fn word(&mut self, mut span: Span) -> usize {
        if self.expl3_from.is_some() {
            span.end += word(&self.text[span.end..]).len();
        }
        // Where `@` is no letter, it serves as a delimiter.
        if self.text[span.clone()].starts_with(b"\\verb@")
            && self.ends.delimited(span.start + VERB.len()).is_some()
            && !self.is_defined()
        {
            span.end = span.start + VERB.len();
        }
        let name = &self.text[span.start + 1..span.end];
        let rule = self.verbatim.commands.get(name).copied().filter(|_| !self.is_defined());
        let end = self.command(span);
        match (name, rule) {
            (b"begin", _) => return self.environment(end),
            (b"ExplSyntaxOn" | b"ProvidesExplPackage" | b"ProvidesExplClass" | b"ProvidesExplFile", _) => {
                self.expl3_from.get_or_insert(end);
            }
            (b"ExplSyntaxOff", _) => self.end_expl3(end),
            (_, Some(Rule::NextToken)) => return self.printed_token(end),
            (_, Some(rule)) if rule.is_shown() && self.nested => {}
            (_, Some(rule)) => return self.ends.command(end, rule).map_or(end, |close| self.take(end..close, rule)),
            (_, None) => {}
        }
        end
    }

    /// Whether the command about to be added is being defined or copied, not used.
    fn is_defined(&self) -> bool {
        let back = |steps: usize| self.tokens.name_before(self.tokens.len(), steps);
        back(1).is_some_and(|name| name.ends_with(b"def") || name.ends_with(b"ommand") || name == b"let")
            || back(2) == Some(b"let")
    }

    fn end_expl3(&mut self, at: usize) {
        if let Some(start) = self.expl3_from.take().filter(|_| !self.nested) {
            self.tokens.expl3.push(start..at);
        }
    }

    fn printed_token(&mut self, at: usize) -> usize {
        let mut next = Lexeme::lexer(&self.text[at..]);
        match next.next() {
            Some(Ok(Lexeme::Word)) => self.push(Kind::Verbatim, at + next.span().start..at + next.span().end),
            _ => at,
        }
    }

    fn take(&mut self, span: Span, rule: Rule) -> usize {
        if !rule.is_shown() {
            return self.push(Kind::Verbatim, span);
        }
        self.show(span.clone());
        Lexer::new(self.tokens, self.verbatim, span.end, true).run(span.start);
        span.end
    }

    /// Takes the body of a verbatim environment whose `\begin` ends at `at`.
    fn environment(&mut self, at: usize) -> usize {
        let Some((name, open)) = environment_at(self.text, at) else { return at };
        let Some(rule) = self.verbatim.environment(name) else { return at };
        let body = open + name.len() + 2;
        let in_group = !self.braces.is_empty();
        if (rule == Rule::Shown && self.nested) || (in_group && self.ends.closes_at_once(body)) {
            return at;
        }
        let end = if self.never_ended.contains(name) {
            None
        } else {
            memmem::find(&self.text[body..], &[b"\\end{", name, b"}"].concat())
        };
        if end.is_none() && in_group {
            self.never_ended.insert(name);
            return at;
        }
        self.braces.push(self.tokens.len());
        self.push(Kind::Open, open..open + 1);
        self.push(Kind::Text, open + 1..body - 1);
        self.close(body - 1..body);
        self.take(body..end.map_or(self.text.len(), |length| body + length), rule)
    }
}

/// The limit on file size keeps offsets and indices below 2³².
fn narrow(wide: usize) -> u32 {
    u32::try_from(wide).unwrap_or(NO_MATE)
}
