//! Which text TeX prints or skips instead of running, and where such text ends.

use rustc_hash::FxHashMap;

use super::line_end;

/// How a command or environment treats the text that it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rule {
    /// The text is never run. A command first takes this many ordinary braced arguments.
    Inert(u8),
    /// As `Inert`, but a brace or bracket is a delimiter like any other, as for `\verb`.
    Delimited,
    /// The text may be printed as it stands and may be run too, so it is read but never edited.
    Shown,
    /// As `Shown`, for the first argument alone.
    FirstShown,
    /// As `Inert`, unless a TikZ path follows: `\path` is url's and TikZ's.
    Path,
    /// The next token is printed, as by `\string`.
    NextToken,
}

impl Rule {
    pub fn is_shown(self) -> bool {
        matches!(self, Self::Shown | Self::FirstShown)
    }
}

/// The verbatim commands, environments and characters that hold for a document.
#[derive(Clone, Debug, Default)]
pub(crate) struct Verbatim {
    pub commands: FxHashMap<Vec<u8>, Rule>,
    pub environments: FxHashMap<Vec<u8>, Rule>,
    /// Characters that open and close verbatim text, as `|` does after `\MakeShortVerb`.
    pub characters: Vec<u8>,
    /// Whether there is such a character that we cannot follow, as `%` or a letter. Then any text may be printed.
    pub anything: bool,
}

impl Verbatim {
    /// The rule for an environment or its starred form.
    pub fn environment(&self, name: &[u8]) -> Option<Rule> {
        self.environments.get(name.strip_suffix(b"*").unwrap_or(name)).copied()
    }
}

/// How many arguments are followed to the end of the file in vain, and how far the ones after them are.
const FAILURES: usize = 64;
const RETRY_REACH: usize = 256;

/// Finds the ends of verbatim arguments, without reading the file again for each unclosed one.
pub(super) struct Ends<'a> {
    text: &'a [u8],
    reach: usize,
    failures: usize,
}

impl<'a> Ends<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Self { text, reach: text.len(), failures: 0 }
    }

    /// The end of the arguments of a command under `rule` whose name ends at `at`.
    pub fn command(&mut self, mut at: usize, rule: Rule) -> Option<usize> {
        if self.text.get(at) == Some(&b'*') {
            at += 1;
        }
        at = self.after_blanks(at);
        if rule == Rule::Delimited {
            return self.delimited(at);
        }
        if rule == Rule::Path && self.text.get(at).is_some_and(|next| b"[(<+-.;".contains(next)) {
            return None;
        }
        if self.text.get(at) == Some(&b'[') {
            at = self.balanced(at, b']').map(|end| self.after_blanks(end))?;
        }
        if let Rule::Inert(ordinary) = rule {
            for _ in 0..ordinary {
                at = self.ordinary_argument(at).map(|end| self.after_blanks(end))?;
            }
        }
        match *self.text.get(at)? {
            b'{' => {
                // In text that may be run as well, a brace may be escaped or commented out.
                let as_code = rule.is_shown().then(|| self.balanced_as_code(at)).flatten();
                let mut end = self.balanced(at, b'}').max(as_code)?;
                while rule == Rule::Shown
                    && self.text.get(end).is_some_and(|next| !b"}\\#".contains(next) && next.is_ascii_punctuation())
                {
                    let next = match self.text[end] {
                        b'{' => self.balanced(end, b'}'),
                        b'[' => self.balanced(end, b']'),
                        _ => self.delimited(end),
                    };
                    let Some(next) = next else { break };
                    end = next;
                }
                Some(end)
            }
            b'\\' | b'#' | b'%' => None,
            delimiter if delimiter.is_ascii_alphabetic() => None,
            _ => self.delimited(at),
        }
    }

    /// The end of the text from the character at `at` to its twin on the same line.
    pub fn delimited(&self, at: usize) -> Option<usize> {
        let delimiter = *self.text.get(at).filter(|byte| !b"}\r\n".contains(byte))?;
        // A multi-byte delimiter is matched whole.
        let width = bstr::decode_utf8(&self.text[at..]).0.map_or(1, char::len_utf8);
        let mut from = at + width;
        loop {
            let found = from + memchr::memchr3(delimiter, b'\n', b'\r', &self.text[from..])?;
            if self.text[found] != delimiter {
                return None;
            } else if self.text[found..].starts_with(&self.text[at..at + width]) {
                return Some(found + width);
            }
            from = found + 1;
        }
    }

    /// Whether a `}` is the next thing after `at`, options aside: the opening stands in a definition.
    pub fn closes_at_once(&mut self, mut at: usize) -> bool {
        if self.text.get(at) == Some(&b'[') {
            at = self.balanced(at, b']').unwrap_or(at);
        }
        if self.text.get(at) == Some(&b'%') {
            at = line_end(self.text, at);
            at += self.text[at..].iter().take_while(|byte| byte.is_ascii_whitespace()).count();
        }
        self.text.get(at) == Some(&b'}')
    }

    /// The end of the group or command at `at`.
    fn ordinary_argument(&mut self, at: usize) -> Option<usize> {
        match self.text[at..].strip_prefix(b"\\") {
            Some(name) => Some(at + 1 + name.iter().take_while(|letter| letter.is_ascii_alphabetic()).count()),
            None => self.balanced(at, b'}'),
        }
    }

    fn fail(&mut self) -> Option<usize> {
        self.failures += 1;
        if self.failures == FAILURES {
            self.reach = RETRY_REACH;
        }
        None
    }

    fn after_blanks(&self, at: usize) -> usize {
        at + self.text[at..].iter().take_while(|&&byte| byte == b' ' || byte == b'\t').count()
    }

    fn balanced_as_code(&mut self, open: usize) -> Option<usize> {
        let (mut at, mut depth) = (open, 0_usize);
        while let Some(&byte) = self.text.get(at).filter(|_| at - open <= self.reach) {
            match byte {
                b'\\' => at += 1,
                b'%' => at = line_end(&self.text[..self.text.len().min(at.saturating_add(self.reach))], at),
                b'{' => depth += 1,
                b'}' if depth == 1 => return Some(at + 1),
                b'}' => depth -= 1,
                _ => {}
            }
            at += 1;
        }
        self.fail()
    }

    fn balanced(&mut self, at: usize, closer: u8) -> Option<usize> {
        if closer == b'}' && self.text.get(at) != Some(&b'{') {
            return None;
        }
        let mut depth = 0_usize;
        for (offset, &byte) in self.text[at + 1..].iter().take(self.reach).enumerate() {
            match byte {
                _ if byte == closer && depth == 0 => return Some(at + offset + 2),
                b'{' => depth += 1,
                b'}' if depth == 0 => return None,
                b'}' => depth -= 1,
                _ => {}
            }
        }
        self.fail()
    }
}
