//! `\setcounter{chapter}{2}` in an article.

use rustc_hash::FxHashMap;

use super::Rule;
use crate::facts::declarers_of;
use crate::finding::{Code, Description, Finding, Safety, Severity};
use crate::lint::names::{all_is_known, counter_exists, counter_meant, counters_used, may_be_made_a_counter};
use crate::lint::slot::{is_inert, may_not_run};
use crate::prove::FileInDocument;
use crate::syntax::Span;

pub(super) const RULE: Rule = Rule { inspect, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "undeclared-counter",
    severity: Severity::Error,
    summary: "nothing declares this counter",
    explanation: "LaTeX says \"No counter defined\", or TeX \"Missing number\". It is an error where every package \
                  is known, and a warning where the name is one slip away from a known counter.",
    flags: "",
    example: r"\documentclass{article}\begin{document}\setcounter{chapter}{2}\end{document}",
};

/// How many different names in a file are looked into. Each costs a search of the document.
const MOST_NAMES: usize = 32;

fn inspect(view: FileInDocument) -> Vec<Finding> {
    let tokens = view.tokens();
    let mut known: FxHashMap<&str, Option<Finding>> = FxHashMap::default();
    let of_use = |(index, group): (usize, std::ops::Range<usize>)| {
        let group = Some(group).filter(|group| group.len() == 1)?;
        let name = str::from_utf8(tokens.source(&group))
            .ok()
            .filter(|name| name.bytes().all(|byte| byte.is_ascii_alphabetic()))?;
        if counter_exists(view, name)
            || is_inert(view, index)
            || (known.len() >= MOST_NAMES && !known.contains_key(name))
        {
            return None;
        }
        let span = tokens.extent(&group);
        let mut finding = known.entry(name).or_insert_with(|| undeclared(view, name, span.clone())).clone()?;
        finding.edits.iter_mut().for_each(|edit| edit.span = span.clone());
        let is_guarded = view.context(index).conditional || view.context(index).definition.is_some();
        (finding.repair.is_some() || !is_guarded)
            .then(|| Finding { span, ..finding }.doubtful_if(may_not_run(view, index)))
    };
    let uses = tokens
        .commands()
        .flat_map(|(index, _)| counters_used(tokens, index).into_iter().map(move |name| (index, name)));
    uses.filter_map(of_use).collect()
}

fn undeclared(view: FileInDocument, name: &str, span: Span) -> Option<Finding> {
    let is_whole = !view.scope().is_open(view.file) && !view.packages().incomplete;
    let is_of_books =
        is_whole && view.packages().surely_loads("article") && declarers_of(name).any(|(class, _)| class == "book");
    let meant = counter_meant(view, name).filter(|_| !view.scope().is_open(view.file));
    if !(all_is_known(view) || is_of_books || meant.is_some()) || may_be_made_a_counter(view, name) {
        return None;
    }
    let message = format!("nothing declares the counter `{name}`, so TeX stops with an error");
    let finding = Finding::new(CODE, span.clone(), message).doubtful_if(!all_is_known(view));
    Some(match meant {
        Some(meant) => finding.with_hint(format!("write `{meant}`")).with_fix(span, meant, Safety::Likely),
        None if is_of_books => finding.with_hint("this class has no such counter; report and book have"),
        None => finding.with_hint(format!("declare it with `\\newcounter{{{name}}}`")),
    })
}
