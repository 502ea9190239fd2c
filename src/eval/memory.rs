//! The calculator's names. As in LaTeX, lengths and formulas are local to a group, and counters are global.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::calc::Token;
use crate::tex::{Type, Value};

#[derive(Debug)]
pub(super) struct Formula {
    pub arity: usize,
    /// What the first argument is if it is left out.
    pub default: Option<Vec<Token>>,
    pub body: Vec<Token>,
}

#[derive(Clone, Debug)]
pub(super) enum Entry {
    Register(Type, Option<Value>),
    Formula(Rc<Formula>),
    /// A macro of the document whose text is not certain.
    Uncertain,
}

#[derive(Debug, Default)]
pub(super) struct Memory {
    commands: FxHashMap<String, Entry>,
    counters: FxHashMap<String, Option<i32>>,
    /// For each open group, what its names meant before it.
    groups: Vec<FxHashMap<String, Option<Entry>>>,
}

impl Memory {
    pub fn get(&self, name: &str) -> Option<&Entry> {
        self.commands.get(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.commands.keys().map(String::as_str)
    }

    /// Gives `name` a meaning that outlasts the open groups.
    pub fn declare(&mut self, name: &str, entry: Entry) {
        self.commands.insert(name.into(), entry);
    }

    /// Gives `name` a meaning until the group ends.
    pub fn set(&mut self, name: &str, entry: Entry) {
        let before = self.commands.insert(name.into(), entry);
        if let Some(group) = self.groups.last_mut() {
            group.entry(name.into()).or_insert(before);
        }
    }

    pub fn has_counter(&self, name: &str) -> bool {
        self.counters.contains_key(name)
    }

    pub fn counter(&self, name: &str) -> Option<i32> {
        *self.counters.get(name)?
    }

    pub fn set_counter(&mut self, name: &str, value: Option<i32>) {
        self.counters.insert(name.into(), value);
    }

    pub fn open_group(&mut self) {
        self.groups.push(FxHashMap::default());
    }

    /// `None` if no group is open.
    pub fn close_group(&mut self) -> Option<()> {
        for (name, before) in self.groups.pop()? {
            match before {
                Some(entry) => self.commands.insert(name, entry),
                None => self.commands.remove(&name),
            };
        }
        Some(())
    }
}
