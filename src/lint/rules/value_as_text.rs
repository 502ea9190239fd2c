//! `page \value{page} of`

use super::Rule;
use crate::finding::{Code, Description, Finding, Safety, Severity};
use crate::lint::slot::{is_inert, may_not_run};
use crate::prove::FileInDocument;
use crate::sites::InPicture;
use crate::syntax::{Kind, trailing_word};

pub(super) const RULE: Rule = Rule { inspect, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "value-as-text",
    severity: Severity::Error,
    summary: "`\\value` stands in running text",
    explanation: "`\\value` gives a counter to calculate with, and prints nothing. In text, TeX takes it for the \
                  start of an assignment and says \"Missing number\". `\\arabic` prints the number.",
    flags: "",
    example: r"This is page \value{page} of the menu.",
};

/// The words after which TeX's own commands read a number.
const KEYWORDS: [&[u8]; 10] =
    [b"by", b"to", b"plus", b"minus", b"width", b"height", b"depth", b"spread", b"at", b"scaled"];

fn inspect(view: FileInDocument) -> Vec<Finding> {
    view.tokens()
        .commands()
        .filter(|(_, name)| *name == b"value")
        .filter_map(|(index, _)| in_text(view, index))
        .collect()
}

fn in_text(view: FileInDocument, index: usize) -> Option<Finding> {
    let (tokens, context) = (view.tokens(), view.context(index));
    let before = index.checked_sub(1).filter(|&before| tokens.is(before, Kind::Text))?;
    let (_, word) = trailing_word(
        tokens
            .bytes(before)
            .trim_ascii_end()
            .strip_suffix(b"~")
            .or_else(|| tokens.bytes(before).strip_suffix(b":"))
            .unwrap_or(tokens.bytes(before)),
    );
    let next = tokens.bytes(tokens.group(index + 1)?.end + 1).first();
    let is_assigned = next.is_some_and(|next| next.is_ascii_digit() || b"=+-\\<>".contains(next));
    let is_code = context.foreign
        || view.source().package
        || context.picture > InPicture::No
        || view.sites().around(view.place(index)).is_some();
    let is_text = word.len() > 1 && !KEYWORDS.contains(&word) && !is_assigned && !is_code;
    (is_text && view.scope().is_intact(b"value") && !is_inert(view, index)).then(|| {
        Finding::new(CODE, tokens.span(index), "`\\value` prints nothing, so TeX stops with \"Missing number\"")
            .with_hint("write `\\arabic`")
            .with_fix(tokens.span(index), r"\arabic", Safety::Safe)
            .doubtful_if(may_not_run(view, index) || context.callee.is_some() || context.definition.is_some())
    })
}
