//! What holds for a file: its nearest configuration, with the flags laid over it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::config::{Config, FILE_NAME};
use super::exclusions::Exclusions;
use super::files::{Entry, Files};
use crate::eval::Calculator;
use crate::finding::Code;
use crate::lower::Target;
use crate::prove::{Binding, Inline};
use crate::rewrite::{Settings, Switches, outcomes};

/// Which `texcalc.toml` holds.
#[derive(Clone, Debug, Default)]
pub(crate) enum ConfigChoice {
    #[default]
    Nearest,
    /// An absolute path.
    Given(PathBuf),
    None,
}

impl ConfigChoice {
    /// The configuration for the absolute `folder`.
    pub fn read(&self, files: &dyn Files, folder: &Path) -> Result<Config, String> {
        self.path(files, folder).map_or_else(|| Ok(Config::default()), |path| Config::read(files, &path))
    }

    fn path(&self, files: &dyn Files, folder: &Path) -> Option<PathBuf> {
        match self {
            Self::Nearest => {
                folder.ancestors().find(|folder| has_config(files, folder)).map(|folder| folder.join(FILE_NAME))
            }
            Self::Given(path) => Some(path.clone()),
            Self::None => None,
        }
    }
}

fn has_config(files: &dyn Files, folder: &Path) -> bool {
    matches!(files.entry(&folder.join(FILE_NAME)), Some(Entry::File | Entry::LinkToFile(_)))
}

/// What a front end asks for. Where it has `None`, the configuration decides.
#[derive(Clone, Debug, Default)]
pub(crate) struct Flags {
    pub config: ConfigChoice,
    pub target: Option<Target>,
    pub round: Option<bool>,
    pub natural: Option<bool>,
    pub assume_plain: Option<bool>,
    pub inline: Option<bool>,
    pub hoist_boxes: Option<bool>,
    pub drop_calc: Option<bool>,
    pub with_packages: Option<bool>,
    pub force_exclude: Option<bool>,
    pub no_ignore: Option<bool>,
    /// Globs from the current folder, instead of the configuration's.
    pub exclude: Vec<String>,
    /// Values to put in: each as `NAME=VALUE`, and those that are evaluated already.
    pub assignments: Vec<String>,
    pub bindings: Vec<Binding>,
    /// Whether to look for what is suspect, beside the sites.
    pub warn: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub config: Arc<Config>,
    pub settings: Settings,
    pub with_packages: bool,
    pub force_exclude: bool,
    /// Whether the files that `.gitignore` lists are taken too.
    pub no_ignore: bool,
    exclude: Exclusions,
    /// The folder that the globs are relative to.
    exclude_from: PathBuf,
}

impl Options {
    /// `path` is absolute.
    pub fn excludes(&self, path: &Path) -> bool {
        self.exclude.cover(path.strip_prefix(&self.exclude_from).unwrap_or(path))
    }

    /// Whether `check` shows findings of this kind.
    pub fn reports(&self, code: Code) -> bool {
        code != outcomes::SKIPPED && !self.config.ignore.contains(&code)
    }

    fn new(config: Config, flags: &Flags, current_folder: &Path) -> Result<Self, String> {
        let written = &config.written;
        let inline = flags.inline.unwrap_or(written.inline);
        let supplied =
            [supply_assignments(&flags.assignments, &mut config.calculator())?, flags.bindings.clone()].concat();
        let (target, natural) = (flags.target.unwrap_or(written.target), flags.natural.unwrap_or(written.natural));
        let switches = Switches {
            target: if natural && target == Target::Etex { Target::Latex } else { target },
            round: natural || flags.round.unwrap_or(written.round),
            natural,
            assume_plain: flags.assume_plain.unwrap_or(written.assume_plain),
            inline: Inline::of(inline, !supplied.is_empty()),
            hoist: flags.hoist_boxes.unwrap_or(written.hoist_boxes),
        };
        let mut settings = Settings {
            switches,
            drop_calc: flags.drop_calc.unwrap_or(written.drop_calc),
            warn: flags.warn,
            facts: config.facts.clone(),
            values: Vec::new(),
            formulas: config.formulas.clone(),
        };
        config.values.iter().for_each(|binding| settings.supply(binding.clone(), inline));
        for binding in supplied {
            settings.supply(binding, true);
        }
        let (exclude, exclude_from) = if flags.exclude.is_empty() {
            (config.exclude.clone(), config.folder.clone())
        } else {
            let mut exclude = Exclusions::default();
            for glob in &flags.exclude {
                exclude.add(glob).map_err(|why| format!("--exclude: {why}"))?;
            }
            (exclude, current_folder.to_owned())
        };
        Ok(Self {
            with_packages: flags.with_packages.unwrap_or(written.with_packages),
            force_exclude: flags.force_exclude.unwrap_or(written.force_exclude),
            no_ignore: flags.no_ignore.unwrap_or(written.no_ignore),
            exclude,
            exclude_from,
            settings,
            config: Arc::new(config),
        })
    }
}

/// Carries out each `--set`.
pub(crate) fn supply_assignments(assignments: &[String], calculator: &mut Calculator) -> Result<Vec<Binding>, String> {
    let bind = |assignment: &String| {
        let binding = match assignment.split_once('=') {
            Some((name, value)) => calculator.supply(name.trim(), value),
            None => Err("it must be NAME=VALUE".into()),
        };
        binding.map_err(|why| format!("--set `{assignment}`: {why}"))
    };
    assignments.iter().map(bind).collect()
}

/// Finds the options for each folder, and reads each configuration once.
pub(crate) struct OptionsFinder<'a> {
    files: &'a dyn Files,
    flags: Flags,
    by_folder: FxHashMap<OsString, Arc<Options>>,
    by_config: FxHashMap<Option<PathBuf>, Arc<Options>>,
}

impl<'a> OptionsFinder<'a> {
    pub fn new(files: &'a dyn Files, flags: Flags) -> Self {
        Self { files, flags, by_folder: FxHashMap::default(), by_config: FxHashMap::default() }
    }

    /// `path` is absolute.
    pub fn of_file(&mut self, path: &Path) -> Result<Arc<Options>, String> {
        self.of_folder(path.parent().unwrap_or(path))
    }

    pub fn of_folder(&mut self, folder: &Path) -> Result<Arc<Options>, String> {
        if let Some(options) = self.by_folder.get(folder.as_os_str()) {
            return Ok(Arc::clone(options));
        }
        let outer = folder.parent().and_then(|parent| self.by_folder.get(parent.as_os_str()));
        let options = match outer.filter(|_| !has_config(self.files, folder)) {
            Some(options) => Arc::clone(options),
            None => self.of_nearest_config(folder)?,
        };
        self.by_folder.insert(folder.into(), Arc::clone(&options));
        Ok(options)
    }

    fn of_nearest_config(&mut self, folder: &Path) -> Result<Arc<Options>, String> {
        let path = self.flags.config.path(self.files, folder);
        if let Some(options) = self.by_config.get(&path) {
            return Ok(Arc::clone(options));
        }
        let config = self.flags.config.read(self.files, folder)?;
        let options = Arc::new(Options::new(config, &self.flags, self.files.current_folder())?);
        self.by_config.insert(path, Arc::clone(&options));
        Ok(options)
    }
}
