//! The arguments, as the floors below want them.

use super::args::{Common, Knowledge, Selection, Tex, Typesetting};
use super::terminal::cannot_read;
use crate::disk::located;
use crate::project::{ConfigChoice, Flags};
use crate::typeset::TexSettings;

/// What a flag and its `--no-…` twin ask for, if either is given.
pub(super) fn switch(on: bool, off: bool) -> Option<bool> {
    (on || off).then_some(on)
}

impl Knowledge {
    pub fn config_choice(&self) -> ConfigChoice {
        match &self.config {
            Some(path) => ConfigChoice::Given(located(path)),
            None if self.isolated => ConfigChoice::None,
            None => ConfigChoice::Nearest,
        }
    }
}

impl Selection {
    pub fn flags(&self) -> Flags {
        Flags {
            with_packages: switch(self.with_packages, self.no_with_packages),
            force_exclude: switch(self.force_exclude, self.no_force_exclude),
            no_ignore: switch(self.no_ignore, self.no_no_ignore),
            exclude: self.exclude.clone(),
            ..Flags::default()
        }
    }
}

impl Common {
    pub fn flags(&self) -> Flags {
        Flags {
            config: self.knowledge.config_choice(),
            target: self.target,
            round: switch(self.round, self.no.no_round),
            natural: switch(self.natural, self.no.no_natural),
            assume_plain: switch(self.assume_plain, self.no.no_assume_plain),
            inline: switch(self.inline, self.no.no_inline),
            hoist_boxes: switch(self.hoist_boxes, self.no.no_hoist_boxes),
            drop_calc: switch(self.drop_calc, self.no.no_drop_calc),
            assignments: self.knowledge.set.clone(),
            ..self.selection.flags()
        }
    }
}

impl Typesetting {
    pub fn settings(&self) -> Result<TexSettings, String> {
        Ok(TexSettings { tolerance: self.tolerance, ..self.tex.settings()? })
    }
}

impl Tex {
    pub fn settings(&self) -> Result<TexSettings, String> {
        let mains = self.main.iter().map(|main| dunce::canonicalize(main).map_err(|why| cannot_read(main, why)));
        Ok(TexSettings {
            engine: self.engine,
            timeout: self.timeout,
            tolerance: None,
            mains: mains.collect::<Result<_, _>>()?,
        })
    }
}
