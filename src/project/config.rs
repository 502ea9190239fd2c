//! Reads `texcalc.toml`.

use std::collections::BTreeMap;
use std::fmt::Write as _;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::de::IntoDeserializer;
use serde::{Deserialize, Deserializer};
use toml::Spanned;

use super::exclusions::Exclusions;
use super::file::File;
use super::file_report::code_named;
use super::files::Files;
use super::names::path_text;
use crate::eval::Calculator;
use crate::facts::{Facts, Host};
use crate::finding::{Code, nearest};
use crate::lower::Target;
use crate::prove::Binding;
use crate::scope::Source;
use crate::syntax::{Encoding, Locator, Signature, Slot, Span, Tokens, is_word, readable};
use crate::tex::Type;

pub(super) const FILE_NAME: &str = "texcalc.toml";

/// How `check` prints its findings.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Format {
    #[default]
    Text,
    Concise,
    Json,
    Github,
    Sarif,
}

/// The only programs that `--verify` runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "lowercase")]
pub(crate) enum Engine {
    Pdflatex,
    Lualatex,
    Xelatex,
    Latex,
}

/// The type of a register, in any letter case.
#[derive(Debug, Deserialize)]
struct WrittenType(#[serde(deserialize_with = "any_case")] Type);

/// The file as it is written.
#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct Written {
    #[serde(deserialize_with = "any_case")]
    pub target: Target,
    pub round: bool,
    pub natural: bool,
    #[serde(alias = "unsafe")]
    pub assume_plain: bool,
    pub inline: bool,
    pub hoist_boxes: bool,
    pub drop_calc: bool,
    pub with_packages: bool,
    pub force_exclude: bool,
    pub no_ignore: bool,
    pub verify: bool,
    #[serde(deserialize_with = "some_in_any_case")]
    pub engine: Option<Engine>,
    pub tolerance: Option<f64>,
    pub timeout: Option<std::num::NonZeroU32>,
    #[serde(deserialize_with = "any_case")]
    pub format: Format,
    exclude: Vec<Spanned<String>>,
    ignore: Vec<Spanned<String>>,
    registers: BTreeMap<Spanned<String>, WrittenType>,
    values: BTreeMap<Spanned<String>, Spanned<toml::Value>>,
    formulas: BTreeMap<Spanned<String>, Spanned<String>>,
    hosts: Vec<Spanned<WrittenHost>>,
    verbatim: WrittenVerbatim,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct WrittenHost {
    command: Option<String>,
    environment: Option<String>,
    signature: Spanned<String>,
    argument: Spanned<usize>,
    #[serde(default)]
    keys: Vec<std::borrow::Cow<'static, str>>,
    #[serde(rename = "type", deserialize_with = "any_case")]
    ty: Type,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct WrittenVerbatim {
    environments: Vec<String>,
    commands: Vec<String>,
}

/// The file, understood.
#[derive(Debug, Default)]
pub(crate) struct Config {
    pub written: Written,
    /// The folder that globs are relative to.
    pub folder: PathBuf,
    pub exclude: Exclusions,
    pub ignore: Vec<Code>,
    pub facts: Facts,
    pub values: Vec<Binding>,
    /// The formulas, as LaTeX.
    pub formulas: Option<Arc<Source>>,
}

type Fault = (Span, String);

impl Config {
    /// The error names the file and the place in it.
    pub(super) fn read(files: &dyn Files, path: &Path) -> Result<Self, String> {
        let shown = path_text(path.strip_prefix(files.current_folder()).unwrap_or(path));
        let text = readable(&File::read(files, path).map_err(|why| format!("cannot read {shown}: {why}"))?.source.text);
        // TOML knows no bare CR, and the replacement keeps every offset.
        let text = if text.contains('\n') { text } else { text.replace('\r', "\n") };
        let folder = path.parent().unwrap_or(path).to_owned();
        Self::parse(&text, folder).map_err(|(span, why)| {
            let (line, column) = Locator::new(text.as_bytes(), Encoding::Bytes).locate(span.start.min(text.len()));
            // A word processor or a web page leaves these, and nobody sees them.
            let is_odd_space = |character: &char| character.is_whitespace() && !character.is_ascii();
            match text.lines().nth(line - 1).and_then(|line| line.chars().find(is_odd_space)) {
                Some(space) => {
                    format!("{shown}:{line}:{column}: {why}; the line has an unusual space, U+{:04X}", u32::from(space))
                }
                None => format!("{shown}:{line}:{column}: {why}"),
            }
        })
    }

    fn parse(text: &str, folder: PathBuf) -> Result<Self, Fault> {
        let written: Written = toml::from_str(text)
            .map_err(|error| (error.span().unwrap_or_default(), with_suggestion(error.message())))?;
        let mut config = Self { folder, ..Self::default() };
        for glob in &written.exclude {
            config.exclude.add(glob.get_ref()).map_err(|why| (glob.span(), why))?;
        }
        for ignored in &written.ignore {
            config.ignore.push(code_named(ignored.get_ref()).map_err(|why| (ignored.span(), why))?);
        }
        for (register, &WrittenType(ty)) in &written.registers {
            config.facts.add_register(command(register)?, ty);
        }
        for host in &written.hosts {
            config.add_host(host)?;
        }
        written.verbatim.environments.iter().for_each(|name| config.facts.add_verbatim(name, true));
        written.verbatim.commands.iter().for_each(|name| config.facts.add_verbatim(name, false));
        config.formulas = formulas(&written.formulas)?;
        let mut calculator = config.calculator();
        let mut values: Vec<_> = written.values.iter().collect();
        values.sort_by_key(|(name, _)| name.span().start);
        for (name, value) in values {
            let text = value.get_ref().as_str().map_or_else(|| value.get_ref().to_string(), str::to_owned);
            config.values.push(calculator.supply(name.get_ref(), &text).map_err(|why| (value.span(), why))?);
        }
        Ok(Self { written, ..config })
    }

    fn add_host(&mut self, written: &Spanned<WrittenHost>) -> Result<(), Fault> {
        let host = written.get_ref();
        let (name, environment) = match (&host.command, &host.environment) {
            (Some(name), None) => (name, false),
            (None, Some(name)) => (name, true),
            _ => return Err((written.span(), "each `[[hosts]]` has either `command` or `environment`".into())),
        };
        let unknown = || {
            (host.signature.span(), "a signature is made of `s`, `m`, `o`, `O{…}`, `d<>`, `d()` and `r()`".to_owned())
        };
        let signature = Signature::parse(host.signature.get_ref().as_bytes()).ok_or_else(unknown)?;
        let slot = host
            .argument
            .get_ref()
            .checked_sub(1)
            .filter(|&slot| signature.0.get(slot).is_some_and(|&slot| slot != Slot::Star && slot != Slot::Body));
        let slot = slot.ok_or_else(|| {
            (
                host.argument.span(),
                format!("`argument` counts from 1 to {} in the signature, and is no star", signature.0.len()),
            )
        })?;
        let mut known = Host::new(environment, signature, slot, host.ty);
        known.keys.clone_from(&host.keys);
        // Nothing is known of when the host expands its argument, or of the register that it sets.
        (known.quirks.expands, known.quirks.rigid_too) = (true, true);
        self.facts.add_host(name, known);
        Ok(())
    }

    /// A calculator that knows the formulas and values.
    pub fn calculator(&self) -> Calculator {
        let mut calculator = Calculator::new(self.facts.clone());
        if let Some(formulas) = &self.formulas {
            // They were run once when the file was read.
            let _ = calculator.run(&formulas.text, &mut |_| ());
        }
        self.values.iter().for_each(|binding| calculator.bind(binding));
        calculator
    }
}

/// The name of a command, with or without its backslash.
fn command(written: &Spanned<String>) -> Result<&str, Fault> {
    let name = written.get_ref().strip_prefix('\\').unwrap_or(written.get_ref());
    is_word(name).then_some(name).ok_or_else(|| {
        (
            written.span(),
            format!("`{}` is not a command's name; write a backslash between single quotes", written.get_ref()),
        )
    })
}

fn formulas(written: &BTreeMap<Spanned<String>, Spanned<String>>) -> Result<Option<Arc<Source>>, Fault> {
    let mut text = String::new();
    for (name, body) in written {
        let parameters = body.get_ref().split('#').skip(1).filter_map(|rest| rest.chars().next()?.to_digit(10));
        let definition = format!(
            "\\newcommand{{\\{}}}[{}]{{{}}}",
            command(name)?,
            parameters.max().unwrap_or(0),
            body.get_ref().trim()
        );
        let group = format!("{{{}}}", body.get_ref());
        let tokens = Tokens::plain(group.as_bytes());
        if tokens.after(0) != tokens.len() || tokens.mate(0).is_none() {
            return Err((body.span(), "the formula's braces do not balance".into()));
        }
        let checked = Calculator::default().run(definition.as_bytes(), &mut |_| ()).map_err(|finding| finding.message);
        checked.map_err(|why| (body.span(), why))?;
        let _ = writeln!(text, "{definition}");
    }
    Ok((!text.is_empty())
        .then(|| Arc::new(Source { name: format!("{FILE_NAME}, formula"), text: text.into_bytes(), package: false })))
}

/// serde lists all that is allowed. If one of those is near, that says more.
fn with_suggestion(message: &str) -> String {
    let suggestion = || {
        let (complaint, allowed) = message.split_once(", expected ").filter(|_| message.starts_with("unknown "))?;
        let complaint = complaint.replacen("field", "key", 1).replacen("variant", "value", 1);
        Some(match nearest(complaint.split('`').nth(1)?, allowed.split('`').skip(1).step_by(2)) {
            Some(right) => format!("{complaint}; did you mean `{right}`?"),
            None => format!("{complaint}; expected {}", allowed.trim()),
        })
    };
    suggestion().unwrap_or_else(|| message.trim().to_owned())
}

/// One of the values of an enum, written in any letter case.
fn any_case<'de, D: Deserializer<'de>, T: Deserialize<'de>>(written: D) -> Result<T, D::Error> {
    T::deserialize(String::deserialize(written)?.to_lowercase().into_deserializer())
}

fn some_in_any_case<'de, D: Deserializer<'de>, T: Deserialize<'de>>(written: D) -> Result<Option<T>, D::Error> {
    any_case(written).map(Some)
}
