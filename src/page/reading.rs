//! The state of the walk: TeX's groups, the calls of macros, and the values of lengths.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::extent::Extent;
use super::geometry::Geometry;
use super::layout::{Layout, Pictures};
use super::paragraph::{Paragraph, Position};
use super::sizes::{Page, WIDTHS};
use crate::calc::{Grammar, Token, tokenize};
use crate::facts::Size;
use crate::limits;
use crate::prove::{Analysis, CertainValue, FileInDocument, Question, Variable};
use crate::scope::{DefinitionId, FileId, Place};
use crate::syntax::{Kind, Tokens, readable};
use crate::tex::{Scaled, Type, Value};

/// Some tokens, and the call whose parameters they may hold.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub file: FileId,
    pub range: Range<usize>,
    pub call: Option<usize>,
}

impl Piece {
    pub fn part(&self, range: Range<usize>) -> Self {
        Self { range: range.start..range.end.max(range.start), ..*self }
    }

    pub fn place(&self, token: usize) -> Place {
        Place { file: self.file, token }
    }
}

pub(super) struct Call {
    pub definition: DefinitionId,
    pub arguments: Vec<Option<Piece>>,
    /// The call in the running text that leads to it.
    pub outermost: Place,
}

pub(super) type Assigned = [bool; Size::ALL.len()];

/// What the end of a group restores.
#[derive(Clone, Copy)]
pub(super) struct State {
    pub page: Page,
    /// Whether a thing here stands on a line that it should fit, and whether what is here may be scaled or never set.
    pub is_on_line: bool,
    pub is_hidden: bool,
    pub is_in_list: bool,
    pub headroom: Option<Extent>,
    /// Which sizes the group has assigned to.
    pub assigned: Assigned,
}

impl State {
    /// In something that is not understood.
    pub fn lose_line(&mut self) {
        self.page.forget(WIDTHS.into_iter().chain([Size::TextHeight, Size::Indent]).chain(Size::LISTS));
        (self.is_on_line, self.is_hidden, self.headroom) = (false, true, None);
    }
}

pub(super) struct Group<'a> {
    /// For an environment.
    pub name: Option<&'a [u8]>,
    pub outside: State,
    /// The paragraph that goes on after it, if it has paragraphs of its own.
    pub paragraph: Option<Paragraph>,
    /// Whether its braces may only delimit an argument, so that what is assigned in it may outlast it.
    pub is_doubtful: bool,
}

pub(super) struct Walk<'a, 'b> {
    pub analysis: &'b Analysis<'a>,
    pub pictures: Pictures<'b>,
    pub asked: Option<Place>,
    pub layout: Layout,
    pub state: State,
    pub groups: Vec<Group<'a>>,
    pub paragraph: Paragraph,
    pub calls: Vec<Call>,
    /// For the macros that were called in doubt.
    pub may_assign: FxHashMap<DefinitionId, Assigned>,
    /// The same, for the commands that may or may not bring in a file.
    pub assigned_by_input: FxHashMap<Place, Assigned>,
    /// By file: how often it was read, and what it assigned to.
    pub times_read: Vec<usize>,
    pub assigned_in_file: Vec<Assigned>,
    pub preamble: Preamble,
    pub steps_left: usize,
    /// How many pieces are being read, one inside the other.
    pub depth: usize,
    pub unknown_commands: usize,
}

/// What holds for the whole document.
#[derive(Default)]
pub(super) struct Preamble {
    pub class: Option<(String, Vec<String>)>,
    /// The options of `\documentclass`.
    pub options: Vec<String>,
    pub has_two_columns: Option<bool>,
    pub geometry: Option<Geometry>,
    pub graphics_path: Vec<String>,
    /// The packages that are loaded, and the files of the project that are copies of a measured class.
    pub loaded: FxHashSet<String>,
    pub copies: Vec<FileId>,
}

impl<'a, 'b> Walk<'a, 'b> {
    pub fn new(analysis: &'b Analysis<'a>, pictures: Pictures<'b>, asked: Option<Place>) -> Self {
        let (page, assigned) = (Page::of_unknown_class(), Default::default());
        let is_on_line = !analysis.scope.is_whole() && !analysis.scope.document.members[0].source.package;
        Self {
            analysis,
            pictures,
            asked,
            layout: Layout::default(),
            state: State { page, is_on_line, is_hidden: !is_on_line, is_in_list: false, headroom: None, assigned },
            groups: Vec::new(),
            paragraph: Paragraph::default(),
            calls: Vec::new(),
            may_assign: FxHashMap::default(),
            assigned_by_input: FxHashMap::default(),
            times_read: vec![0; analysis.scope.files.len()],
            assigned_in_file: vec![assigned; analysis.scope.files.len()],
            preamble: Preamble::default(),
            steps_left: limits::PAGE_STEPS,
            depth: 0,
            unknown_commands: 0,
        }
    }

    pub fn tokens(&self, piece: &Piece) -> &'b Tokens<'a> {
        &self.analysis.scope.files[piece.file]
    }

    pub fn view(&self, piece: &Piece) -> FileInDocument<'a, 'b> {
        FileInDocument { analysis: self.analysis, file: piece.file }
    }

    pub fn is_conditional(&self, place: Place) -> bool {
        self.analysis.sites.context(place).conditional
    }

    /// Whether what stands at `place` surely runs, and lasts to the end of the document.
    pub fn is_lasting(&self, place: Place) -> bool {
        self.groups.is_empty() && !self.is_conditional(place)
    }

    /// With a `position`, the group has paragraphs of its own, and the first begins so.
    pub fn open(&mut self, name: Option<&'a [u8]>, position: Option<Position>) {
        let paragraph = position.map(|position| std::mem::replace(&mut self.paragraph, Paragraph::at(position)));
        self.groups.push(Group { name, outside: self.state, paragraph, is_doubtful: false });
        self.state.assigned = Default::default();
    }

    /// Opens a group that may be none, or may never run.
    pub fn open_doubtful(&mut self) {
        self.open(None, Some(Position::Unknown));
        self.groups.iter_mut().rev().take(1).for_each(|group| group.is_doubtful = true);
    }

    /// Closes groups until `count` are left.
    pub fn close_to(&mut self, count: usize) {
        while let Some(group) = (self.groups.len() > count).then(|| self.groups.pop()).flatten() {
            if let Some(outer) = group.paragraph {
                self.end_paragraph();
                self.paragraph = outer;
            }
            let inside = std::mem::replace(&mut self.state, group.outside);
            if group.is_doubtful {
                self.forget_assigned(inside.assigned);
            }
        }
    }

    pub fn forget_assigned(&mut self, assigned: Assigned) {
        Size::ALL.iter().filter(|(size, ..)| assigned[*size as usize]).for_each(|&(size, ..)| self.assign(size, None));
    }

    pub fn end_paragraph(&mut self) {
        let runs = self.paragraph.end();
        if !runs.is_empty() && self.state.is_on_line {
            self.layout.paragraphs.push(runs);
        }
    }

    pub fn assign(&mut self, size: Size, value: Option<Extent>) {
        self.state.assigned[size as usize] = true;
        match value {
            Some(value) => self.state.page[size] = value,
            None => self.state.page.forget([size]),
        }
    }

    /// Changes the page here and in all the groups around.
    pub fn change_globally(&mut self, change: impl Fn(&mut Page)) {
        let outside = self.groups.iter_mut().map(|group| &mut group.outside);
        outside.chain([&mut self.state]).for_each(|state| change(&mut state.page));
    }

    /// What the parameter at `token` stands for.
    pub fn argument(&self, piece: &Piece, token: usize) -> Option<Piece> {
        let (call, (definition, slot)) = (self.calls.get(piece.call?)?, self.analysis.scope.owner(piece.place(token))?);
        call.arguments.get(slot).filter(|_| definition == call.definition)?.clone()
    }

    /// `piece` without parameters, in parts, of which some may be empty.
    pub fn parts(&self, piece: &Piece) -> Option<Vec<Piece>> {
        let (tokens, mut parts, mut start) = (self.tokens(piece), Vec::new(), piece.range.start);
        for at in piece.range.clone().filter(|&at| tokens.is(at, Kind::Parameter)) {
            parts.push(piece.part(start..at));
            parts.extend(self.parts(&self.argument(piece, at)?)?);
            (parts.len() < limits::NESTING).then(|| start = at + 1)?;
        }
        parts.push(piece.part(start..piece.range.end));
        Some(parts)
    }

    pub fn spelled(&self, piece: &Piece) -> Option<String> {
        let parts = self.parts(piece)?.into_iter().filter(|part| !part.range.is_empty());
        Some(parts.map(|part| readable(self.tokens(&part).source(&part.range))).collect())
    }

    /// Takes the steps that it costs to work out a size.
    pub fn pay_for_size(&mut self) {
        self.steps_left = self.steps_left.saturating_sub(limits::STEPS_OF_SIZE);
    }

    pub fn length(&self, piece: &Piece) -> Option<Extent> {
        // A blank line after the value, which has no text of its own, is no part of it.
        let read = |part: &Piece| {
            tokenize(self.tokens(part), part.file, part.range.clone())
                .into_iter()
                .filter(|token| !token.span.is_empty())
        };
        let (text, place): (Vec<Token>, _) =
            (self.parts(piece)?.iter().flat_map(read).collect(), piece.place(piece.range.start));
        let in_case = |case: usize| {
            let known = |variable: &Variable| match variable {
                Variable::Command(name) if let Some(size) = Size::of_register(name) => {
                    // These are no share of the line, so they count only if they are known. `\baselineskip` never is,
                    // since it follows the font.
                    let needs_value = matches!(
                        size,
                        Size::PaperWidth | Size::PaperHeight | Size::Indent | Size::ColumnSep | Size::UnitLength
                    );
                    let extent = Some(self.state.page[size])
                        .filter(|extent| size != Size::BaselineSkip && (!needs_value || extent.value().is_some()))?;
                    Some(CertainValue::Value(Value::from(Scaled::new(extent.0[case]).ok()?)))
                }
                _ => self.analysis.shown_at(place, variable),
            };
            let question = Question { place, grammar: Grammar::Calc, ty: Type::Glue, box_sizes: false };
            self.analysis.value(question, &text, &known).map(|value| value.number().into())
        };
        Some(Extent([in_case(0)?, in_case(1)?]))
    }
}
