//! Entry points for the targets in `fuzz/` that the library's interface does not reach.

use std::convert::Infallible;

use crate::eval::Calculator;
use crate::facts::Facts;
use crate::log::Log;
use crate::scope::includes;
use crate::structure::{Structure, columns};
use crate::syntax::{Tokens, comments, without_mark};

/// # Panics
/// Unless the tokens are in order, their partners are mutual, and only blanks and comments lie between them;
/// and unless they are known to depend on each rule that changes them.
pub fn lexer(text: &[u8]) {
    let mut verbatim = Facts::default().verbatim().clone();
    verbatim.characters = b"|=".to_vec();
    let tokens = Tokens::new(text, &verbatim);
    for index in 0..=tokens.len() {
        let mut gap = text[tokens.gap(index)].to_vec();
        comments(text, tokens.gap(index))
            .for_each(|comment| gap[comment.start - tokens.gap(index).start..][..comment.len()].fill(b' '));
        assert!(without_mark(&gap).trim_ascii().is_empty());
        assert!(tokens.group(index).is_none_or(|inside| tokens.mate(inside.end) == Some(index)));
    }
    let mut facts = Facts::default();
    let before = Tokens::new(text, facts.verbatim());
    facts.add_verbatim("hspace", false);
    facts.add_verbatim("tabular", true);
    let same = before.has_same_list(&Tokens::new(text, facts.verbatim()));
    assert!(same || before.depends_on(Facts::default().verbatim(), facts.verbatim()));
    assert!(includes(&before, &[]).iter().all(|include| text.get(include.span.clone()).is_some()));
}

/// # Panics
/// Unless an error lies within the text.
pub fn eval(text: &[u8]) {
    let result = Calculator::default().run(text, &mut |answer| answer.steps().for_each(drop));
    assert!(result.err().is_none_or(|finding| text.get(finding.span).is_some()));
}

/// # Panics
/// Unless each line of a log gives at most one event or page, and each page looks like itself.
pub fn log(text: &[u8]) {
    let lines = || text.split(|&byte| byte == b'\n');
    let Ok(log) = Log::read::<Infallible>(lines().map(|line| Ok(line.to_vec())), true);
    assert!(log.events.len() + log.pages.len() <= lines().count());
    assert!(log.pages.iter().all(|page| page.looks_like(page, 0.01)));
}

/// # Panics
/// Unless what is around a token opens before it, from the inside out, and does not close before it.
pub fn structure(text: &[u8]) {
    let tokens = Tokens::plain(text);
    let structure = Structure::new(&tokens);
    for index in 0..tokens.len() {
        let mut inner = index;
        for node in structure.ancestors(index) {
            assert!(node.open < inner && node.close.is_none_or(|close| index <= close));
            inner = node.open;
        }
        assert!(structure.paragraph(index).contains(&index));
        assert!(structure.end_of(&tokens, index).is_none_or(|end| end > index));
    }
    std::hint::black_box(columns(&tokens, 0..tokens.len()));
}

/// Reads `bytes` as a picture's file.
pub fn picture(bytes: &[u8]) {
    std::hint::black_box(crate::page::PictureFile::read(|_| Some(bytes.to_vec())));
}
