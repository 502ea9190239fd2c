//! What the user allows, and what they vouch for.

use std::borrow::Cow;
use std::sync::Arc;

use crate::facts::{Facts, Size};
use crate::lower::Target;
use crate::prove::{Analysis, Binding, Inline, Variable};
use crate::scope::{Document, Member, Source};
use crate::syntax::readable;

/// What may be done to a site.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Switches {
    pub target: Target,
    pub round: bool,
    pub natural: bool,
    pub assume_plain: bool,
    pub inline: Inline,
    pub hoist: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub switches: Switches,
    pub drop_calc: bool,
    /// Whether to look for what is suspect, beside the sites.
    pub warn: bool,
    pub facts: Facts,
    pub values: Vec<Binding>,
    /// Definitions that hold in every document.
    pub formulas: Option<Arc<Source>>,
}

impl Settings {
    /// Makes the name of `binding` known, and with `certain` its value too.
    pub fn supply(&mut self, binding: Binding, certain: bool) {
        if let Variable::Command(name) = &binding.variable
            && self.facts.register(name, |_| false).is_none()
        {
            self.facts.add_register(&readable(name), binding.value.ty());
        }
        if let Variable::Command(name) = &binding.variable {
            self.facts.stated_page.extend(Size::of_register(name).map(|size| (size, binding.value.number().into())));
        }
        self.values.retain(|earlier| earlier.variable != binding.variable);
        self.values.extend(certain.then_some(binding));
    }

    /// `document` with the formulas added.
    pub fn complete<'a>(&self, document: &'a Document) -> Cow<'a, Document> {
        let Some(formulas) = &self.formulas else { return Cow::Borrowed(document) };
        let mut document = document.clone();
        document.members.push(Member { source: Arc::clone(formulas), includes: Vec::new() });
        Cow::Owned(document)
    }

    pub fn analyze<'a>(&'a self, document: &'a Document) -> Analysis<'a> {
        Analysis::new(document, &self.facts, &self.values, self.switches.inline)
    }
}
