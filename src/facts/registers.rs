//! The registers of TeX, the kernel and packages, and the kernel's macros that stand in expressions.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::packages::declarers_of;
use super::{bare, rows};
use crate::tex::{Type, Value};

/// What follows a register's name to say which one is meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Selector {
    None,
    /// `\wd0`
    Number,
    /// `\fontdimen6\font`
    NumberAndFont,
    /// ``\fontcharwd\font`x``
    FontAndNumber,
}

/// A quantity that TeX can read without scanning a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Register {
    pub ty: Type,
    pub selector: Selector,
    pub varies: Varies,
}

/// What changes a register without a visible assignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Varies {
    /// Nothing: this is its value, a length's in sp.
    Never(i32),
    /// Packages, and commands that we do not know.
    Rarely,
    /// Boxes and lists too.
    WithWidth,
    /// Nearly anything.
    Freely,
}

impl Register {
    /// Its value, if that never changes.
    pub fn constant(self) -> Option<Value> {
        let Varies::Never(sp) = self.varies else { return None };
        Value::Integer(sp).coerced(self.ty).ok()
    }

    pub fn plain(ty: Type) -> Self {
        Self { ty, selector: Selector::None, varies: Varies::Rarely }
    }
}

static KERNEL: LazyLock<FxHashMap<&'static [u8], Register>> = LazyLock::new(|| {
    let register = |[name, ty, detail]: [&'static str; 3]| {
        let selector = match detail {
            "number" => Selector::Number,
            "number font" => Selector::NumberAndFont,
            "font number" => Selector::FontAndNumber,
            _ => Selector::None,
        };
        let varies = match detail {
            "" => Varies::Rarely,
            "width" => Varies::WithWidth,
            _ => detail.parse().map_or(Varies::Freely, Varies::Never),
        };
        Some((bare(name), Register { ty: Type::named(ty)?, selector, varies }))
    };
    rows(include_str!("../../data/kernel-registers.tsv")).filter_map(register).collect()
});

/// Each name with the packages that provide it, which need not agree on its type.
type Providers = FxHashMap<&'static [u8], Vec<(&'static str, Type)>>;

static PACKAGES: LazyLock<Providers> = LazyLock::new(|| {
    let mut providers = Providers::default();
    for [name, ty, package] in rows(include_str!("../../data/package-registers.tsv")) {
        providers
            .entry(bare(name))
            .or_default()
            .extend(Type::named(ty).map(|ty| (package.trim_end_matches(".cls"), ty)));
    }
    providers
});

/// The names of the kernel's registers.
pub(crate) fn kernel_registers() -> impl Iterator<Item = &'static [u8]> {
    KERNEL.keys().copied()
}

pub(super) fn find(name: &[u8], is_loaded: impl Fn(&str) -> bool) -> Option<Register> {
    let measured = || {
        let types = PACKAGES.get(name)?.iter().filter(|(package, _)| is_loaded(package)).map(|&(_, ty)| ty);
        types.max_by_key(|&ty| ty == Type::Glue)
    };
    KERNEL.get(name).copied().or_else(|| measured().or_else(|| surveyed(name, &is_loaded)).map(Register::plain))
}

/// The type that the loaded packages declare `name` with, if they agree on one.
fn surveyed(name: &[u8], is_loaded: &impl Fn(&str) -> bool) -> Option<Type> {
    let name = ["\\", str::from_utf8(name).ok()?].concat();
    let mut types = declarers_of(&name).filter(|(package, _)| is_loaded(package)).map(|(_, kind)| Type::named(kind));
    let first = types.next()?;
    types.all(|ty| ty == first).then_some(first)?
}

static MACROS: LazyLock<Vec<[&'static str; 4]>> =
    LazyLock::new(|| rows(include_str!("../../data/macros.tsv")).collect());

/// The number of parameters and the body of a kernel macro that may stand in an expression.
pub(crate) fn kernel_macro(name: &[u8]) -> Option<(usize, &'static str)> {
    let [_, parameters, body, _] = MACROS.iter().find(|row| bare(row[0]) == name && row[3].is_empty())?;
    Some((parameters.parse().ok()?, body))
}

/// The forms that a macro such as `\thepage` can take.
pub(crate) fn macro_forms(name: &[u8]) -> impl Iterator<Item = &'static str> {
    MACROS.iter().filter(move |row| bare(row[0]) == name && !row[3].is_empty()).map(|row| row[2])
}
