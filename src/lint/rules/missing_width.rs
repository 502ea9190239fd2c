//! `\begin{tabularx}{lX}`

use super::Rule;
use crate::calc::Mistake;
use crate::facts::{Facts, Host, Takes, Words};
use crate::finding::{Code, Description, Finding, Safety, Severity};
use crate::lint::Misreading;
use crate::lint::slot::{is_inert, may_not_run};
use crate::prove::FileInDocument;
use crate::scope::Name;
use crate::sites::invocation;
use crate::structure::{ColumnPart, columns};
use crate::syntax::{Fence, Kind, readable};
use crate::tex::Type;

pub(super) const RULE: Rule = Rule { explain, inspect, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "missing-width",
    severity: Severity::Error,
    summary: "a table or a box lacks its width",
    explanation: "`tabularx`, `tabulary` and `tabular*` take the width of the table first, and then the columns. \
                  `minipage` and its kin take their width in braces, after any options. So does a `p` column, and `*` takes a count.",
    flags: "",
    example: r"\begin{tabularx}{lX} a & b \end{tabularx}",
};

fn explain(misreading: &Misreading) -> Option<Finding> {
    let (slot, tokens) = (misreading.slot, misreading.slot.tokens());
    let (name, next) = tokens.word(slot.call + 1).filter(|_| tokens.is_named(slot.call, "begin"))?;
    let takes_columns = Facts::listed_hosts(name).iter().any(|host| host.takes == Takes::Columns);
    let columns_follow = tokens.is(tokens.after_options(slot.range.end + 1), Kind::Open);
    let is_first = slot.range.start == next + 1 && misreading.is(Mistake::MissingOperand);
    (takes_columns && is_first && !columns_follow).then(|| {
        let message = format!("`{}` wants its width first, and takes the columns for it", readable(name));
        let at = tokens.span(next).start;
        Finding::new(CODE, slot.span(), message).with_hint("put `{\\linewidth}` before the columns").with_fix(
            at..at,
            r"{\linewidth}",
            Safety::Likely,
        )
    })
}

/// For `\begin{minipage}[t]` with no braces after it.
fn inspect(view: FileInDocument) -> Vec<Finding> {
    let beginnings = view.tokens().commands().filter(|(_, name)| *name == b"begin");
    let tables = view.tokens().commands().filter(|(_, name)| matches!(*name, b"begin" | b"multicolumn"));
    beginnings
        .filter_map(|(index, _)| of_environment(view, index))
        .chain(tables.filter_map(|(index, _)| of_columns(view, index)))
        .collect()
}

/// For `p` without its width, or `*` without its count, where all the other columns are LaTeX's own.
fn of_columns(view: FileInDocument, index: usize) -> Option<Finding> {
    let tokens = view.tokens();
    let (name, is_environment, next) =
        invocation(tokens, index).filter(|(name, ..)| matches!(*name, b"tabular" | b"longtable" | b"multicolumn"))?;
    let specification =
        tokens.group(if is_environment { tokens.after_options(next) } else { tokens.group(next)?.end + 1 })?;
    let letter = |part: &ColumnPart| match *part {
        ColumnPart::Letter(letter, next)
            if b"lcrp|*".contains(&letter) && view.scope().definitions_of(&Name::Column(letter)).is_empty() =>
        {
            Some((letter, next))
        }
        _ => None,
    };
    let letters = columns(tokens, specification.clone()).iter().map(letter).collect::<Option<Vec<_>>>()?;
    let (message, hint) = letters.into_iter().find_map(|(letter, next)| match letter {
        b'p' if next.is_none_or(|next| !tokens.is(next, Kind::Open)) => {
            Some(("the column `p` has no width", "write it as `p{3cm}`"))
        }
        b'*' => Some(("`*` repeats columns, and has no count here", "write a column such as `c`, or `*{3}{c}`")),
        _ => None,
    })?;
    (view.scope().is_intact(name) && !is_inert(view, index)).then(|| {
        Finding::new(CODE, tokens.extent(&specification), format!("{message}, so TeX stops with an error"))
            .with_hint(hint)
            .doubtful_if(may_not_run(view, index))
    })
}

fn of_environment(view: FileInDocument, index: usize) -> Option<Finding> {
    let tokens = view.tokens();
    let (name, next) = tokens.word(index + 1)?;
    let takes_width = |host: &&Host| {
        host.environment
            && host.keys.is_empty()
            && matches!(host.takes, Takes::Quantity(Type::Dimen | Type::Glue))
            && host.package.is_none_or(|package| view.packages().surely_loads(package))
            && !host.unless.iter().any(|package| view.packages().may_load(package))
    };
    let is_content = |at: usize| tokens.name(at).map_or(tokens.is(at, Kind::Text), |name| Words::NoValue.has(name));
    let lacks_width = |host: &Host| {
        let call = tokens.call(next, &host.signature, true);
        call.get(host.slot).is_some_and(|width| width.fence == Fence::None && is_content(width.tokens.start))
    };
    let is_missing = Facts::listed_hosts(name).iter().filter(takes_width).any(lacks_width);
    (is_missing && view.scope().is_intact(name) && !is_inert(view, index)).then(|| {
        let message = format!("`{}` has no width in braces, so TeX stops with \"Missing number\"", readable(name));
        Finding::new(CODE, tokens.extent(&(index..tokens.after_options(next))), message)
            .with_hint("put the width after it, as in `{0.5\\linewidth}`")
            .doubtful_if(may_not_run(view, index) || view.packages().incomplete)
    })
}
