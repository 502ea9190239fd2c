//! Pieces to bytes. A macro call is written back only if all its tokens appear together and in order.

use rustc_hash::FxHashSet;

use super::form::Piece;
use super::{Obstacle, Request};
use crate::calc::{Lexeme, Origin, Parsed};
use crate::syntax::{Span, comments, newline_of, trailing_word, word};

pub(super) fn render(parsed: &Parsed, request: &Request, pieces: &[Piece]) -> Result<Vec<u8>, Obstacle> {
    let mut output = Output { request, bytes: Vec::new(), after_word: false, gaps: FxHashSet::default() };
    let mut written = vec![false; parsed.pastes.len()];
    let paste_at = |at: usize| {
        parsed
            .log
            .get(at)
            .and_then(|(token, _)| if let Origin::Pasted(paste) = token.origin { Some(paste) } else { None })
    };
    let mut pieces = pieces.iter();
    while let Some(piece) = pieces.next() {
        match *piece {
            Piece::Text(ref text) => output.text(text),
            Piece::Space if output.after_word => {}
            Piece::Space => output.text(" "),
            Piece::Gap(at) => {
                let Some((token, spaced)) = parsed.log.get(at) else { continue };
                match paste_at(at).map(|paste| &parsed.pastes[paste]) {
                    Some(paste) => output.gap(paste.gap..paste.span.start, false),
                    None => output.gap(token.gap..token.span.start, *spaced && paste_at(at.wrapping_sub(1)).is_none()),
                }
            }
            Piece::Token(at) => match (paste_at(at), &parsed.log[at].0) {
                (Some(paste), _) => {
                    let mut rest = (at + 1..).take_while(|&next| paste_at(next) == Some(paste));
                    let mut follows =
                        |next: usize| pieces.find(|piece| **piece != Piece::Gap(next)) == Some(&Piece::Token(next));
                    if paste_at(at.wrapping_sub(1)) == Some(paste) || !rest.all(&mut follows) {
                        return Err(Obstacle::Cut(paste));
                    }
                    output.write(&request.text[parsed.pastes[paste].span.clone()]);
                    written[paste] = true;
                }
                (None, token) if token.origin == Origin::Inlined || token.span.is_empty() => {
                    output.write(&token.spelling());
                }
                (None, token) => {
                    // In `#1\linewidth`, an argument that is empty has no token to be written with.
                    if let Some(paste) = empty_paste_before(parsed, token.span.start) {
                        output.write(&request.text[parsed.pastes[paste].span.clone()]);
                        written[paste] = true;
                    }
                    output.write(&request.text[token.span.clone()]);
                }
            },
        }
    }
    if let Some(paste) = written.iter().position(|&written| !written) {
        return Err(Obstacle::Cut(paste));
    }
    let mut bytes = lost_comments(parsed, request, &output.gaps);
    bytes.extend(output.bytes);
    Ok(bytes)
}

/// The macro or parameter that ends at `offset`, if it stands for nothing.
fn empty_paste_before(parsed: &Parsed, offset: usize) -> Option<usize> {
    let paste = parsed.pastes.iter().position(|paste| paste.span.end == offset)?;
    parsed.log.iter().all(|(token, _)| token.origin != Origin::Pasted(paste)).then_some(paste)
}

/// The comments whose place in the expression is gone. They go before the result, each with its line end.
fn lost_comments(parsed: &Parsed, request: &Request, kept: &FxHashSet<usize>) -> Vec<u8> {
    let text = request.text;
    if memchr::memchr(b'%', &text[request.span.clone()]).is_none() {
        return Vec::new();
    }
    // A `\%` is no comment, and comments inside a macro call or a measured text move with it.
    let mut covered: Vec<Span> = parsed.pastes.iter().map(|paste| paste.span.clone()).collect();
    covered.extend(
        parsed
            .log
            .iter()
            .filter(|(token, _)| matches!(token.lexeme, Lexeme::Name(_)))
            .map(|(token, _)| token.span.clone()),
    );
    let lost = |comment: &Span| {
        !kept.contains(&comment.start)
            && !covered.iter().any(|span| span.contains(&comment.start))
            && !text[comment.start + 1..comment.end].trim_ascii().is_empty()
    };
    let with_end = |comment: Span| [&text[comment.clone()], newline_of(&text[comment.end..]).as_bytes()].concat();
    comments(text, request.span.clone()).filter(lost).flat_map(with_end).collect()
}

struct Output<'a> {
    request: &'a Request<'a>,
    bytes: Vec<u8>,
    /// Whether the text ends in a control word, into which a letter would run.
    after_word: bool,
    /// Where the comments that are written begin.
    gaps: FxHashSet<usize>,
}

impl Output<'_> {
    fn write(&mut self, bytes: &[u8]) {
        if self.after_word && !word(bytes).is_empty() {
            self.bytes.push(b' ');
        }
        self.bytes.extend(bytes);
        if !bytes.is_empty() {
            self.after_word = matches!(trailing_word(bytes), ([.., b'\\'], [_, ..]));
        }
    }

    /// Text of our own, in which a space must reach TeX.
    fn text(&mut self, text: &str) {
        if self.request.expl3 { self.write(text.replace(' ', "~").as_bytes()) } else { self.write(text.as_bytes()) }
    }

    /// Copies the author's spacing, but a comment only once.
    fn gap(&mut self, gap: Span, spaced: bool) {
        let text = self.request.text.get(gap.clone()).unwrap_or_default();
        let repeated =
            !text.is_empty() && comments(self.request.text, gap).any(|comment| !self.gaps.insert(comment.start));
        if !text.is_empty() && !repeated {
            self.write(text);
        } else if spaced && !self.after_word {
            self.text(" ");
        }
    }
}
