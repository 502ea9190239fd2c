//! What holds for a file: its nearest configuration, with the flags laid over it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use globset::GlobSet;
use rustc_hash::FxHashMap;

use super::Failure;
use super::args::{Common, Knowledge};
use super::config::{Config, FILE_NAME, globs};
use super::file::{current_folder, relative};
use crate::eval::Calculator;
use crate::prove::{Binding, Inline};
use crate::rewrite::{Settings, Switches};

#[derive(Debug)]
pub(super) struct Options {
    pub config: Config,
    pub settings: Settings,
    pub with_packages: bool,
    pub force_exclude: bool,
    /// The globs, and the folder that they are relative to.
    exclude: (GlobSet, PathBuf),
}

impl Options {
    /// `path` is absolute.
    pub fn excludes(&self, path: &Path) -> bool {
        !self.exclude.0.is_empty() && self.exclude.0.is_match(path.strip_prefix(&self.exclude.1).unwrap_or(path))
    }
}

/// A flag, its `--no-…` twin, and the configuration's default.
pub(super) fn switch(on: bool, off: bool, default: bool) -> bool {
    on || (default && !off)
}

/// The configuration file for the absolute `folder`.
pub(super) fn config_path(knowledge: &Knowledge, folder: &Path) -> Option<PathBuf> {
    let nearest = || folder.ancestors().map(|folder| folder.join(FILE_NAME)).find(|path| path.is_file());
    knowledge.config.clone().or_else(|| (!knowledge.isolated).then(nearest)?)
}

pub(super) fn read_config(path: Option<&Path>) -> Result<Config, Failure> {
    path.map_or_else(|| Ok(Config::default()), |path| Config::read(&relative(path)).map_err(Failure::Message))
}

/// Carries out each `--set`.
pub(super) fn supply(knowledge: &Knowledge, calculator: &mut Calculator) -> Result<Vec<Binding>, Failure> {
    let bind = |assignment: &String| {
        let binding = match assignment.split_once('=') {
            Some((name, value)) => calculator.supply(name.trim(), value),
            None => Err("it must be NAME=VALUE".into()),
        };
        binding.map_err(|why| Failure::Message(format!("--set `{assignment}`: {why}")))
    };
    knowledge.set.iter().map(bind).collect()
}

/// Finds the options for each folder, and reads each configuration once.
pub(super) struct Resolver<'a> {
    args: &'a Common,
    warn: bool,
    by_folder: FxHashMap<OsString, Arc<Options>>,
    by_config: FxHashMap<Option<PathBuf>, Arc<Options>>,
}

impl<'a> Resolver<'a> {
    pub fn new(args: &'a Common, warn: bool) -> Self {
        Self { args, warn, by_folder: FxHashMap::default(), by_config: FxHashMap::default() }
    }

    /// `folder` is absolute.
    pub fn of(&mut self, folder: &Path) -> Result<Arc<Options>, Failure> {
        if let Some(options) = self.by_folder.get(folder.as_os_str()) {
            return Ok(Arc::clone(options));
        }
        let outer = folder.parent().and_then(|parent| self.by_folder.get(parent.as_os_str()));
        let options = match outer.filter(|_| !folder.join(FILE_NAME).is_file()) {
            Some(options) => Arc::clone(options),
            None => self.of_config(config_path(&self.args.knowledge, folder))?,
        };
        self.by_folder.insert(folder.into(), Arc::clone(&options));
        Ok(options)
    }

    fn of_config(&mut self, path: Option<PathBuf>) -> Result<Arc<Options>, Failure> {
        if let Some(options) = self.by_config.get(&path) {
            return Ok(Arc::clone(options));
        }
        let options = Arc::new(self.combine(read_config(path.as_deref())?)?);
        self.by_config.insert(path, Arc::clone(&options));
        Ok(options)
    }

    fn combine(&self, config: Config) -> Result<Options, Failure> {
        let (args, no, written) = (self.args, &self.args.no, &config.written);
        let inline = switch(args.inline, no.no_inline, written.inline);
        let switches = Switches {
            target: args.target.unwrap_or(written.target),
            round: switch(args.round, no.no_round, written.round),
            assume_plain: switch(args.assume_plain, no.no_unsafe, written.assume_plain),
            inline: Inline::of(inline, !args.knowledge.set.is_empty()),
            hoist: switch(args.hoist_boxes, no.no_hoist_boxes, written.hoist_boxes),
        };
        let drop_calc = switch(args.drop_calc, no.no_drop_calc, written.drop_calc);
        let mut settings = Settings {
            switches,
            drop_calc,
            warn: self.warn,
            facts: config.facts.clone(),
            values: Vec::new(),
            formulas: config.formulas.clone(),
        };
        config.values.iter().for_each(|binding| settings.supply(binding.clone(), inline));
        supply(&args.knowledge, &mut config.calculator())?
            .into_iter()
            .for_each(|binding| settings.supply(binding, true));
        let exclude = match &args.exclude[..] {
            [] => (config.exclude.clone(), config.folder.clone()),
            patterns => (
                globs(patterns.iter().map(|glob| (0..0, glob.as_str())))
                    .map_err(|(_, why)| Failure::Message(format!("--exclude: {why}")))?,
                current_folder().to_owned(),
            ),
        };
        Ok(Options {
            with_packages: switch(args.with_packages, no.no_with_packages, written.with_packages),
            force_exclude: switch(args.force_exclude, no.no_force_exclude, written.force_exclude),
            exclude,
            settings,
            config,
        })
    }
}
