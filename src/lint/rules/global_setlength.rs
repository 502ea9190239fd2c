//! `\global\setlength`, which calc makes local.

use super::Rule;
use crate::finding::{Code, Description, Finding, Severity};
use crate::prove::FileInDocument;
use crate::syntax::{Tokens, readable};

pub(super) const RULE: Rule = Rule { inspect, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "global-setlength",
    severity: Severity::Warning,
    summary: "calc makes `\\global\\setlength` local",
    explanation: "Without calc, `\\global` happens to reach the assignment. With calc it does not. Set the length, \
                  then write `\\global\\x=\\x`.",
    flags: "",
    example: r"\usepackage{calc}{\global\setlength{\parskip}{1ex}}",
};

fn inspect(view: FileInDocument) -> Vec<Finding> {
    if !view.packages().surely_loads("calc") {
        return Vec::new();
    }
    let tokens = view.tokens();
    let globals =
        tokens.commands().filter(|&(at, _)| view.scope().is_global_assignment(view.place(at)) && !view.is_frozen(at));
    // Of a macro with several definitions, we cannot tell which is meant.
    globals
        .filter(|&(at, _)| {
            tokens.name(at + 1).is_some_and(|name| name.ends_with(b"length") || view.scope().defined(name).len() <= 1)
        })
        .map(|(at, _)| finding(tokens, at))
        .collect()
}

fn finding(tokens: &Tokens, global: usize) -> Finding {
    let (command, arguments) = (global + 1, global + 2);
    let message = format!("with calc loaded, `\\global{}` is local", readable(tokens.bytes(command)));
    let target =
        tokens.mandatory(arguments).map_or_else(|| "\\x".into(), |(target, _)| readable(tokens.source(&target.tokens)));
    Finding::new(CODE, tokens.extent(&(global..arguments)), message)
        .with_hint(format!("drop `\\global`, and follow the call with `\\global{target}={target}`"))
}
