//! `\newlength{\gap}` a second time.

use super::Rule;
use crate::finding::{Code, Description, Finding, Severity};
use crate::prove::FileInDocument;
use crate::scope::Definition;
use crate::sites::Flow;

pub(super) const RULE: Rule = Rule { inspect, ..Rule::new(CODE) };
pub(in crate::lint) const CODE: Code = &Description {
    name: "declared-twice",
    severity: Severity::Error,
    summary: "a length or a counter is declared twice",
    explanation: "LaTeX says \"Command already defined\". Declare it once, and give it new values with `\\setlength` or \
                  `\\setcounter`.",
    flags: "",
    example: r"\documentclass{article}\newlength{\gap}\newlength{\gap}\begin{document}a\end{document}",
};

fn inspect(view: FileInDocument) -> Vec<Finding> {
    let (scope, all) = (view.scope(), view.scope().all_definitions());
    let surely_declares = |definition: &&Definition| {
        let (place, context) = (definition.place, view.sites().context(definition.place));
        // The preamble of a part that is a document of its own is skipped.
        let is_part = || view.analysis.is_typeset_alone(place.file);
        matches!(scope.definer(definition), b"newlength" | b"newcounter")
            && context.flow == Flow::Straight
            && !(context.conditional || context.frozen || is_part())
            && scope.structure(place.file).group_around(place.token).is_none()
    };
    let own = all[all.partition_point(|definition| definition.place.file < view.file)..].iter();
    let again = own.take_while(|definition| definition.place.file == view.file).filter(surely_declares).filter_map(|definition| {
        // Any other definition, such as `\let\gap\relax`, may make the name free again.
        let &[first, second] = scope.definitions_of(&definition.name) else { return None };
        let is_freed = matches!(&definition.name, crate::scope::Name::Counter(name) if !scope.uses(&[b"c@", *name].concat()).is_empty());
        let first = Some(scope.definition(first)).filter(surely_declares).filter(|_| scope.definition(second).place == definition.place && !is_freed)?;
        let message = format!("{} is also declared at {}, so LaTeX stops with an error", definition.name, scope.locate(first.place));
        Some(Finding::new(CODE, view.tokens().extent(&(definition.place.token..definition.name_end)), message).with_hint("remove one of the two"))
    });
    again.collect()
}
