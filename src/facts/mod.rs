//! What is known of LaTeX. The facts are rows of the tables in `data/`; this floor only reads them.

mod commands;
mod hosts;
mod layouts;
mod lines;
mod misuses;
mod packages;
mod registers;
mod things;
mod words;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub(crate) use commands::{Breaks, Definer, Inclusion, Mode, Role, Roles, commands, environment, line_breaks_in, role};
pub(crate) use hosts::{Evaluator, Host, OrEtex, Quirks, Refuses, Takes, Timing};
pub(crate) use layouts::{Class, Size, changed_by, classes, has_page_options, paper, setting_of};
pub(crate) use lines::{Action, Surrounding, action, surrounding};
pub(crate) use misuses::{
    FACTORS, Factor, Rival, is_kernel_counter, length_of_space, number_advice, rivals, unit_meant,
};
pub(crate) use packages::{Load, declared_names, declarers_of, engines, is_distributed, loads};
pub(crate) use registers::{Register, Selector, Varies, kernel_macro, kernel_registers, macro_forms};
pub(crate) use things::{ThingKind, ThingQuirk, thing};
pub(crate) use words::Words;

use crate::syntax::{Rule, Verbatim};
use crate::tex::Type;

/// The rows of a table, each cut into `N` columns. Missing columns are empty.
fn rows<const N: usize>(table: &'static str) -> impl Iterator<Item = [&'static str; N]> {
    let columns = |line: &'static str| {
        let mut cells = line.split('\t').map(|cell| if cell == "-" { "" } else { cell });
        std::array::from_fn(|_| cells.next().unwrap_or_default())
    };
    table.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).map(columns)
}

/// A command or environment as the tables write it, without its backslash.
fn bare(name: &str) -> &[u8] {
    name.strip_prefix('\\').unwrap_or(name).as_bytes()
}

static VERBATIM: LazyLock<Verbatim> = LazyLock::new(|| {
    let mut verbatim = Verbatim::default();
    for [name, rule, ordinary] in rows(include_str!("../../data/verbatim.tsv")) {
        let rule = match rule {
            "inert" => Rule::Inert(ordinary.parse().unwrap_or(0)),
            "delimited" => Rule::Delimited,
            "path" => Rule::Path,
            "next-token" => Rule::NextToken,
            _ => Rule::Shown,
        };
        let table = if name.starts_with('\\') { &mut verbatim.commands } else { &mut verbatim.environments };
        table.insert(bare(name).to_vec(), rule);
    }
    verbatim
});

/// The environments that only some packages make verbatim, each with a package that makes it something else.
pub(crate) fn ordinary_environments() -> impl Iterator<Item = (&'static str, &'static str)> {
    rows(include_str!("../../data/verbatim.tsv"))
        .filter_map(|[name, _, unless]| Some((name, unless.strip_prefix('!')?)))
}

/// Whether pgfmath or e-TeX reads what is given to the command or environment `name`.
pub(crate) fn has_own_evaluator(name: &[u8]) -> bool {
    static NAMES: LazyLock<Vec<[&str; 1]>> =
        LazyLock::new(|| rows(include_str!("../../data/evaluators.tsv")).collect());
    let fits =
        |&[row]: &[&str; 1]| row.strip_suffix('*').map_or(bare(row) == name, |start| name.starts_with(bare(start)));
    NAMES.iter().any(fits)
}

/// The tables, and what a configuration adds to them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Facts {
    /// The sizes of the page that the user states, in scaled points.
    pub stated_page: Vec<(Size, i64)>,
    hosts: FxHashMap<Vec<u8>, Vec<Host>>,
    registers: FxHashMap<Vec<u8>, Type>,
    verbatim: Option<Verbatim>,
}

impl Facts {
    /// Adds a host. `name` is a command with its backslash, or an environment.
    pub fn add_host(&mut self, name: &str, host: Host) {
        self.hosts.entry(bare(name).to_vec()).or_default().push(host);
    }

    pub fn add_register(&mut self, name: &str, ty: Type) {
        self.registers.insert(bare(name).to_vec(), ty);
    }

    pub fn add_verbatim(&mut self, name: &str, environment: bool) {
        let verbatim = self.verbatim.get_or_insert_with(|| VERBATIM.clone());
        if environment {
            verbatim.environments.insert(bare(name.trim_end_matches('*')).to_vec(), Rule::Shown);
        } else {
            verbatim.commands.insert(bare(name).to_vec(), Rule::Shown);
        }
    }

    pub fn verbatim(&self) -> &Verbatim {
        self.verbatim.as_ref().unwrap_or(&VERBATIM)
    }

    /// The arguments of `name` that the configuration declares.
    pub fn configured_hosts(&self, name: &[u8]) -> &[Host] {
        self.hosts.get(name).map_or(&[], Vec::as_slice)
    }

    /// The arguments of `name` that the table lists. A column type is named `column:p`.
    pub fn listed_hosts(name: &[u8]) -> &'static [Host] {
        hosts::HOSTS.get(name).map_or(&[], Vec::as_slice)
    }

    /// The commands and environments that take a column specification.
    pub fn tables() -> impl Iterator<Item = &'static [u8]> {
        hosts::HOSTS
            .iter()
            .filter(|(_, hosts)| hosts.iter().any(|host| host.takes == Takes::Columns))
            .map(|(&name, _)| name)
    }

    /// The register `name`, if the kernel, the configuration or a package that `is_loaded` provides it.
    pub fn register(&self, name: &[u8], is_loaded: impl Fn(&str) -> bool) -> Option<Register> {
        let configured = self.registers.get(name).map(|&ty| Register::plain(ty));
        configured.or_else(|| registers::find(name, is_loaded))
    }
}
