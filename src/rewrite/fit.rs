//! Whether the surroundings of a site allow a result.

use super::decide::Seen;
use super::{Code, Finding, hoist};
use crate::facts::Timing;
use crate::lower::{Lowered, WRITTEN};
use crate::prove::Exposure;
use crate::syntax::{Fence, Kind, Tokens, word};

/// What keeps a site whatever it holds.
pub(super) fn obstruction(all: &[Seen], documents: usize) -> Option<Finding> {
    if all.len() < documents {
        return Some(
            all.first()?
                .kept(Code::FragileContext, "calc does not read this in another document that includes the file"),
        );
    }
    all.iter().find_map(|seen| {
        let packages = &seen.view.analysis.scope.packages;
        let diverted = seen.candidate.quirks.amstext && packages.may_follow("calc", "amstext");
        match seen.candidate.obstacle {
            Some(obstacle) => Some(seen.kept(Code::FragileContext, obstacle)),
            None if diverted && packages.surely_loads("calc") && packages.surely_loads("amstext") => {
                let finding = seen.kept(
                    Code::AmstextOrder,
                    "amstext is loaded after calc, so calc does not read this and TeX prints the rest",
                );
                Some(finding.with_hint("load amsmath or amstext before calc, and before any package that loads calc"))
            }
            None => diverted.then(|| {
                seen.kept(
                    Code::FragileContext,
                    "amstext may be loaded after calc, and then calc does not read `\\addtocounter`",
                )
            }),
        }
    })
}

/// Makes sure that the text around the site will take the result.
pub(super) fn fit(all: &[Seen], mut lowered: Lowered) -> Result<Lowered, Finding> {
    for &seen in all {
        let (analysis, candidate) = (seen.view.analysis, seen.candidate);
        let original = &seen.tokens().text[seen.span()];
        let gains = |byte: u8| outside_braces(&lowered.text, byte) && !outside_braces(original, byte);
        let delimiters: &[u8] = if candidate.quirks.pair { b",=])" } else { b",=]" };
        let exposed = candidate.argument.fence == Fence::Mark || candidate.quirks.timing == Timing::Later;
        if let Some(&delimiter) = delimiters.iter().find(|&&byte| exposed && gains(byte)) {
            return Err(seen.kept(
                Code::FragileContext,
                format!("the exact form has a `{}`, which would end the argument", char::from(delimiter)),
            ));
        }
        let packages = &analysis.scope.packages;
        let bookmarks = packages.may_load("hyperref") || packages.incomplete || analysis.scope.is_open(seen.view.file);
        let at_risk = || match analysis.exposure(candidate.call) {
            Exposure::Certain => bookmarks,
            Exposure::Possible => packages.surely_loads("hyperref"),
            Exposure::None => false,
        };
        if candidate.quirks.bookmark && gains(b'*') && at_risk() {
            return Err(seen.kept(
                Code::FragileContext,
                "the exact form has a `*`, which hyperref misreads if this text goes into a bookmark",
            ));
        } else if let Some(name) = redefined(seen, &lowered.text) {
            return Err(
                seen.kept(Code::FragileContext, format!("the exact form has `\\{name}`, which the project defines"))
            );
        } else if let Some(why) = hoist::text_refusal(seen, &lowered.measures) {
            return Err(seen.kept(Code::MeasuresBox, why));
        }
    }
    let (seen, tokens) = (all[0], all[0].tokens());
    // Without calc, a space after `\value{n}` would reach the page.
    if lowered.text.ends_with(b"}")
        && tokens.text.get(seen.span().end).is_some_and(u8::is_ascii_whitespace)
        && seen.candidate.argument.fence == Fence::Braces
    {
        lowered.text.extend(b"\\relax");
    }
    let unbraced = seen.candidate.argument.fence == Fence::None;
    let in_own_braces = tokens.is(seen.candidate.argument.tokens.start.wrapping_sub(2), Kind::Open);
    if unbraced || (seen.candidate.quirks.braces && !in_own_braces && !lowered.folded) {
        lowered.text = [b"{", &lowered.text[..], b"}"].concat();
    }
    Ok(lowered)
}

/// A command of TeX or LaTeX in the result `text` to which the project gives a meaning of its own.
fn redefined(seen: Seen, text: &[u8]) -> Option<&'static str> {
    let names = text.split(|&byte| byte == b'\\').skip(1).map(word);
    let mut built_in = names.filter_map(|name| WRITTEN.into_iter().find(|known| known.as_bytes() == name));
    built_in.find(|name| !seen.view.analysis.scope.defined(name.as_bytes()).is_empty())
}

/// Whether `byte` stands in `text` outside braces and comments.
fn outside_braces(text: &[u8], byte: u8) -> bool {
    text.contains(&byte) && {
        let tokens = Tokens::plain(text);
        tokens.level(0..tokens.len()).any(|at| tokens.is(at, Kind::Mark(byte)))
    }
}
