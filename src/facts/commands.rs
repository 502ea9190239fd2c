//! What commands and environments do, as far as it bears on expressions.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::{bare, rows};
use crate::tex::Type;

/// How a definition is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Definer {
    /// `\def\name#1{…}`
    Tex,
    /// `\@namedef{name}#1{…}`
    Named,
    /// `\newcommand{\name}[1][default]{…}`
    Latex,
    /// `\NewDocumentCommand{\name}{m}{…}`
    Xparse,
    Environment,
    XparseEnvironment,
    Column,
    /// `\let\name\other`
    Alias,
    Register(Type),
    /// `\chardef` and `\newsavebox`: an integer that is no register.
    Constant,
    Counter,
    /// A macro that expands to digits; with `true`, perhaps with a fraction.
    Number(bool),
    /// The next command gets a meaning that we do not follow.
    Opaque,
    /// The next command gets some more code, or has some replaced.
    Patch,
    /// The environment in the next argument gets a meaning that we do not follow.
    OpaqueEnvironment,
    /// `\foreach`: every command before the list does.
    Loop,
    /// `\the…` of the counter in the next argument does.
    CounterFormat,
    /// Macros whose names end in one of the arguments do.
    Keys,
    /// `\define@key{family}{key}[default]{…}`
    KeyCode,
    /// `\define@cmdkey[prefix]{family}[start of the macro]{key}[default]{…}`
    CommandKey,
    /// `\DeclareStringOption[initial]{key}[default]`
    StringOption,
    /// pgfkeys' `key/.code={…}`
    HandlerCode,
    /// pgfkeys' `key/.store in=\name`, and its kin in l3keys.
    HandlerStore,
    /// `\newlist{name}{itemize}{depth}`
    List,
    /// `\AddToHookWithArguments{cmd/name/before}{…}`
    Hook,
}

/// How a definition relates to what the name meant before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    New,
    /// The name may have a meaning from elsewhere.
    Again,
    /// The body is expanded first.
    Expanded,
}

/// How a file is brought in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Inclusion {
    Input,
    /// Input that may be left out, or stand in a group.
    Optional,
    /// A folder and a file, the folder relative to the main file's; with `true`, to the current file's.
    Import(bool),
    /// As `Optional`, after this many other braced arguments.
    Later(u8),
    /// A file that the installed TeX may have. Its name is this pattern, with the argument for any `*`.
    Library(&'static str),
    Package,
    Class,
    /// Printed, not run. This many braced arguments precede the name.
    Listing(u8),
}

impl Inclusion {
    /// Whether the installed TeX is expected to have such a file, if the project does not.
    pub fn is_distributed(self) -> bool {
        matches!(self, Self::Package | Self::Class | Self::Library(_))
    }
}

/// What a command does. The header of `data/commands.tsv` explains each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Define(Definer, Mode),
    Include(Inclusion),
    Inert,
    Plain,
    Branch,
    Hook,
    Moving,
    Reader,
    Measure,
    Advance,
    Scale,
    Step,
    ByName,
    Compare,
    Group(bool),
    NewVerbatimEnvironment,
    NewVerbatimCommand,
    NewMinted(&'static str),
    ShortVerb,
    VerbatimSign,
    Stringify,
    NewUnit,
    Hazard(&'static str),
}

impl Role {
    pub fn defines(self) -> bool {
        matches!(self, Self::Define(..))
    }

    /// Whether a group or bracket after the command is run where it stands.
    pub fn runs_at_once(self) -> bool {
        matches!(self, Self::Inert | Self::Plain | Self::Reader | Self::Measure | Self::Step | Self::Group(_))
    }
}

static ROLES: LazyLock<Roles> = LazyLock::new(|| {
    rows(include_str!("../../data/commands.tsv")).filter_map(|row| Some((bare(row[0]), parse(row)?))).collect()
});

#[inline]
pub(crate) fn role(name: &[u8]) -> Option<Role> {
    ROLES.get(name).copied()
}

/// Some commands with their roles.
pub(crate) type Roles = FxHashMap<&'static [u8], Role>;

/// The commands whose role `wanted` takes.
pub(crate) fn commands(wanted: impl Fn(Role) -> bool) -> Roles {
    ROLES.iter().filter(|(_, role)| wanted(**role)).map(|(&name, &role)| (name, role)).collect()
}

fn parse([_, role, detail]: [&'static str; 3]) -> Option<Role> {
    Some(match role {
        "define" => Role::Define(definer(detail)?, Mode::New),
        "redefine" => Role::Define(definer(detail)?, Mode::Again),
        "define-expanded" => Role::Define(definer(detail)?, Mode::Expanded),
        "include" => Role::Include(match detail {
            "input" => Inclusion::Input,
            "optional" => Inclusion::Optional,
            "import" => Inclusion::Import(false),
            "subimport" => Inclusion::Import(true),
            "package" => Inclusion::Package,
            "class" => Inclusion::Class,
            before => Inclusion::Later(before.parse().ok()?),
        }),
        "library" => Role::Include(Inclusion::Library(detail)),
        "listing" => Role::Include(Inclusion::Listing(detail.parse().unwrap_or(0))),
        "inert" => Role::Inert,
        "plain" => Role::Plain,
        "branch" => Role::Branch,
        "hook" => Role::Hook,
        "moving" => Role::Moving,
        "reader" => Role::Reader,
        "measure" => Role::Measure,
        "advance" => Role::Advance,
        "scale" => Role::Scale,
        "step" => Role::Step,
        "by-name" => Role::ByName,
        "compare" => Role::Compare,
        "group" => Role::Group(detail == "open"),
        "new-verbatim-environment" => Role::NewVerbatimEnvironment,
        "new-verbatim-command" => Role::NewVerbatimCommand,
        "new-minted" => Role::NewMinted(detail),
        "short-verb" => Role::ShortVerb,
        "verbatim-sign" => Role::VerbatimSign,
        "new-unit" => Role::NewUnit,
        "stringify" => Role::Stringify,
        "hazard" => Role::Hazard(detail),
        _ => return None,
    })
}

fn definer(detail: &str) -> Option<Definer> {
    Some(match detail {
        "tex" => Definer::Tex,
        "named" => Definer::Named,
        "latex" => Definer::Latex,
        "xparse" => Definer::Xparse,
        "environment" => Definer::Environment,
        "xparse-environment" => Definer::XparseEnvironment,
        "column" => Definer::Column,
        "alias" => Definer::Alias,
        "constant" => Definer::Constant,
        "counter" => Definer::Counter,
        "digits" => Definer::Number(false),
        "decimal" => Definer::Number(true),
        "patch" => Definer::Patch,
        "opaque" => Definer::Opaque,
        "opaque-environment" => Definer::OpaqueEnvironment,
        "loop" => Definer::Loop,
        "counter-format" => Definer::CounterFormat,
        "keys" => Definer::Keys,
        "key-code" => Definer::KeyCode,
        "command-key" => Definer::CommandKey,
        "string-option" => Definer::StringOption,
        "handler-code" => Definer::HandlerCode,
        "handler-store" => Definer::HandlerStore,
        "list" => Definer::List,
        "hook" => Definer::Hook,
        ty => Definer::Register(Type::named(ty)?),
    })
}

/// Who reads the argument of `\\` inside an environment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Breaks {
    Calc,
    Plain,
    /// Whoever does around it.
    Outer,
}

/// What an environment does to its body.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Environment {
    pub breaks: Breaks,
    /// Whether the body may run more than once.
    pub repeats: bool,
    /// Whether lines in it are as wide as outside.
    pub keeps_width: bool,
    pub is_math: bool,
}

static ENVIRONMENTS: LazyLock<FxHashMap<&'static [u8], Environment>> = LazyLock::new(|| {
    let read = |[name, reader, traits]: [&'static str; 3]| {
        let breaks = match reader {
            "calc" => Breaks::Calc,
            "plain" => Breaks::Plain,
            _ => Breaks::Outer,
        };
        let has = |wanted: &str| traits.split(',').any(|found| found == wanted);
        (
            name.as_bytes(),
            Environment { breaks, repeats: has("repeats"), keeps_width: has("keeps-width"), is_math: has("math") },
        )
    };
    rows(include_str!("../../data/environments.tsv")).map(read).collect()
});

/// `None` if the table does not know the environment.
pub(crate) fn environment(name: &[u8]) -> Option<Environment> {
    match name.strip_suffix(b"*") {
        Some(name) => ENVIRONMENTS.get(name).map(|&plain| Environment { keeps_width: false, ..plain }),
        None => ENVIRONMENTS.get(name).copied(),
    }
}

/// Who reads the argument of `\\` in the argument of `command`, if the table says.
pub(crate) fn line_breaks_in(command: &[u8]) -> Option<Breaks> {
    static COMMANDS: LazyLock<FxHashMap<&'static [u8], Breaks>> = LazyLock::new(|| {
        ENVIRONMENTS.iter().filter_map(|(name, known)| Some((name.strip_prefix(b"\\")?, known.breaks))).collect()
    });
    COMMANDS.get(command).copied()
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_row_is_understood_and_names_a_new_command() {
        let rows: Vec<_> = super::rows::<3>(include_str!("../../data/commands.tsv")).collect();
        for &row in &rows {
            assert_eq!(super::parse(row), super::role(super::bare(row[0])), "{row:?}");
        }
        assert_eq!(rows.len(), super::ROLES.iter().len());
    }
}
