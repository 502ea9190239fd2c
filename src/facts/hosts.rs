//! Arguments that are read as a number or a length.

use std::borrow::Cow;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{bare, rows};
use crate::syntax::Signature;
use crate::tex::Type;

/// Who reads an argument when calc is loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Evaluator {
    Calc,
    Etex,
    Pgfmath,
    Plain,
}

/// What an argument holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Takes {
    Quantity(Type),
    /// The new value of the register in the first argument, or with `true` an amount to add to it.
    Length(bool),
    /// The same for the counter in the first argument.
    Counter(bool),
    /// A column specification.
    Columns,
}

/// When a host evaluates its argument.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Timing {
    /// Once, before anything else that the call does.
    Now,
    /// Once, after the call's own content is typeset.
    AfterBody,
    /// At some other time, or more than once.
    #[default]
    Later,
}

/// What sets a host apart. The header of `data/hosts.tsv` explains each.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Quirks {
    pub timing: Timing,
    pub box_sizes: bool,
    pub expands: bool,
    pub braces: bool,
    pub pair: bool,
    pub bookmark: bool,
    pub amstext: bool,
    pub line_break: bool,
    /// The value may also go to a register that cannot stretch, so no `plus` may be written out.
    pub rigid_too: bool,
    /// In some version of LaTeX or of a package, e-TeX reads the argument instead of calc.
    pub or_etex: bool,
    pub refuses: Refuses,
}

/// The slips that TeX does not let pass in an argument. Of a host that a configuration declares, none is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Refuses {
    pub empty: bool,
    /// A length without its unit.
    pub number: bool,
    /// A fraction in a count.
    pub fraction: bool,
    /// `plus` or `minus` where calc is not loaded.
    pub stretch: bool,
    /// Any other text after the value.
    pub tail: bool,
}

/// When e-TeX may read an argument that calc otherwise does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OrEtex {
    Always,
    WithPackage(&'static str),
    WithCommand(&'static [u8]),
}

/// One argument, or some keys in one argument, of a command, environment or column type.
#[derive(Clone, Debug)]
pub(crate) struct Host {
    /// The package that must be loaded for the name to mean this host.
    pub package: Option<&'static str>,
    /// The packages that make it something else.
    pub unless: Vec<&'static str>,
    pub environment: bool,
    pub signature: Signature,
    /// The place in the signature, from 0.
    pub slot: usize,
    /// The keys in that argument; none if the argument itself is the value.
    pub keys: Vec<Cow<'static, str>>,
    /// Another argument, and the text that it must have.
    pub condition: Option<(usize, &'static str)>,
    /// The inner commands that it works through.
    pub through: Vec<&'static [u8]>,
    pub or_etex: Option<OrEtex>,
    pub takes: Takes,
    pub evaluator: Evaluator,
    pub quirks: Quirks,
}

impl Host {
    /// An argument that calc reads at a time that we do not know.
    pub fn new(environment: bool, signature: Signature, slot: usize, ty: Type) -> Self {
        Self {
            package: None,
            unless: Vec::new(),
            environment,
            signature,
            slot,
            keys: Vec::new(),
            condition: None,
            through: Vec::new(),
            or_etex: None,
            takes: Takes::Quantity(ty),
            evaluator: Evaluator::Calc,
            quirks: Quirks::default(),
        }
    }
}

pub(super) static HOSTS: LazyLock<FxHashMap<&'static [u8], Vec<Host>>> = LazyLock::new(|| {
    let mut hosts: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for row in rows::<8>(include_str!("../../data/hosts.tsv")) {
        hosts.entry(bare(row[1])).or_default().extend(host(row));
    }
    hosts
});

fn host([package, name, signature, slot, keys, takes, evaluator, flags]: [&'static str; 8]) -> Option<Host> {
    let mut host =
        Host::new(!name.starts_with('\\'), Signature::parse(signature.as_bytes())?, place(slot)?, Type::Glue);
    host.keys = keys.split_terminator(',').map(Cow::from).collect();
    host.takes = match takes {
        "set-length" => Takes::Length(false),
        "add-length" => Takes::Length(true),
        "set-counter" => Takes::Counter(false),
        "add-counter" => Takes::Counter(true),
        "columns" => Takes::Columns,
        ty => Takes::Quantity(Type::named(ty)?),
    };
    host.evaluator = match evaluator {
        "calc" => Evaluator::Calc,
        "etex" => Evaluator::Etex,
        "pgfmath" => Evaluator::Pgfmath,
        "plain" => Evaluator::Plain,
        _ => return None,
    };
    host.quirks.refuses = Refuses { empty: true, number: true, fraction: true, stretch: true, tail: true };
    for flag in flags.split_terminator(',') {
        match flag {
            "now" => host.quirks.timing = Timing::Now,
            "after-body" => host.quirks.timing = Timing::AfterBody,
            "box" => host.quirks.box_sizes = true,
            "expands" => host.quirks.expands = true,
            "braces" => host.quirks.braces = true,
            "pair" => host.quirks.pair = true,
            "bookmark" => host.quirks.bookmark = true,
            "amstext" => host.quirks.amstext = true,
            "break" => host.quirks.line_break = true,
            "allows-empty" => host.quirks.refuses.empty = false,
            "allows-number" => host.quirks.refuses.number = false,
            "allows-fraction" => host.quirks.refuses.fraction = false,
            "allows-stretch" => host.quirks.refuses.stretch = false,
            "allows-tail" => host.quirks.refuses.tail = false,
            "or-etex" => host.or_etex = Some(OrEtex::Always),
            with if with.starts_with("or-etex:") => {
                let (_, name) = with.split_once(':')?;
                host.or_etex = Some(if name.starts_with('\\') {
                    OrEtex::WithCommand(bare(name))
                } else {
                    OrEtex::WithPackage(name)
                });
            }
            "if-loaded" => host.package = Some(package.trim_end_matches(".cls")),
            unless if unless.starts_with('!') => host.unless.push(&unless[1..]),
            inner if inner.starts_with('\\') => host.through.push(bare(inner)),
            condition => {
                let (slot, text) = condition.split_once('=')?;
                host.condition = Some((place(slot)?, text));
            }
        }
    }
    Some(host)
}

fn place(number: &str) -> Option<usize> {
    number.parse::<usize>().ok()?.checked_sub(1)
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_row_is_understood() {
        for row in super::rows::<8>(include_str!("../../data/hosts.tsv")) {
            assert!(super::host(row).is_some_and(|host| host.slot < host.signature.0.len()), "{row:?}");
        }
    }
}
