//! What puts a box on the line. The header of `data/things.tsv` explains each kind.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{bare, rows};
use crate::syntax::Signature;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ThingKind {
    Picture,
    Box,
    Paragraphs,
    Frame,
    Table,
    LongTable,
    WideTable,
    Drawing,
}

#[derive(Debug)]
pub(crate) struct ThingRow {
    is_environment: bool,
    pub kind: ThingKind,
    pub signature: Signature,
    /// From 0.
    pub slot: usize,
    pub quirk: Option<ThingQuirk>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ThingQuirk {
    KeepsTextWidth,
    NoRule,
    Sized,
    Scaled,
}

pub(crate) fn thing(name: &[u8], is_environment: bool) -> Option<&'static ThingRow> {
    static ROWS: LazyLock<FxHashMap<&[u8], Vec<ThingRow>>> = LazyLock::new(|| {
        let mut by_name: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for row in rows(include_str!("../../data/things.tsv")) {
            by_name.entry(bare(row[0])).or_default().extend(parse(row));
        }
        by_name
    });
    ROWS.get(name)?.iter().find(|row| row.is_environment == is_environment)
}

fn parse([name, kind, signature, place, quirk]: [&'static str; 5]) -> Option<ThingRow> {
    let kind = match kind {
        "picture" => ThingKind::Picture,
        "box" => ThingKind::Box,
        "paragraphs" => ThingKind::Paragraphs,
        "frame" => ThingKind::Frame,
        "table" => ThingKind::Table,
        "long-table" => ThingKind::LongTable,
        "wide-table" => ThingKind::WideTable,
        _ => ThingKind::Drawing,
    };
    let quirk = match quirk {
        "keeps-text-width" => Some(ThingQuirk::KeepsTextWidth),
        "scaled" => Some(ThingQuirk::Scaled),
        "no-rule" => Some(ThingQuirk::NoRule),
        "sized" => Some(ThingQuirk::Sized),
        _ => None,
    };
    let slot = place.parse().map_or(0, |place: usize| place.saturating_sub(1));
    Some(ThingRow {
        is_environment: !name.starts_with('\\'),
        kind,
        signature: Signature::parse(signature.as_bytes())?,
        slot,
        quirk,
    })
}
