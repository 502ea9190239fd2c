//! Ties each of TeX's complaints to the things that were set just before it.

use rustc_hash::FxHashMap;

use super::prose::{tall_text, wide_text, with_origin};
use super::reading::{OpenFiles, Position};
use crate::facts::ThingKind;
use crate::finding::Finding;
use crate::fit::codes::TEX_ERROR;
use crate::fit::{
    Event, Known, Misfit, Overfull, Row, Seen, Sizes, Sp, TexError, Thing, When, no_room, too_tall, too_wide,
};
use crate::limits;
use crate::page::POINT;
use crate::prove::FileInDocument;
use crate::scope::{FileId, Place};
use crate::typeset::draft::DraftDocument;

/// The log prints sizes with five decimals.
const ROUNDING: Sp = 2;
/// Room for a stray space on each side of what a frame holds.
const SPACES_IN_FRAME: Sp = 10 * POINT;
/// How many of the last things may be in one line or on one page.
const RECENT: usize = 256;

/// A thing that TeX has begun to set.
struct Sighting<'a> {
    number: usize,
    seen: Seen<'a>,
    /// The file and line that TeX was reading.
    at: (FileId, usize),
    /// The finished things in it.
    inner: Vec<Sighting<'a>>,
    /// Whether it is blamed for a line, or is not to be trusted since TeX has failed in it.
    is_blamed: bool,
    has_error: bool,
}

struct Blame<'a, 't> {
    document: DraftDocument<'a>,
    things: &'t [(FileInDocument<'a, 'a>, Thing)],
    files: OpenFiles<'a>,
    /// The things that are open, and the finished ones outside them.
    open: Vec<Sighting<'a>>,
    finished: Vec<Sighting<'a>>,
    /// How often each thing was seen at each line.
    times: FxHashMap<(usize, FileId, usize), usize>,
    pages: usize,
    /// The complaints about the next page, and the most room that a register needs.
    of_page: Vec<Overfull>,
    rooms: FxHashMap<&'static str, (Sp, Sp)>,
    misfits: Vec<Misfit>,
}

/// `things` are those that the marks in `events` are numbered by.
pub(super) fn misfits<'a>(
    document: DraftDocument<'a>,
    things: &[(FileInDocument<'a, 'a>, Thing)],
    events: &[Event],
) -> Vec<Misfit> {
    let mut blame = Blame {
        document,
        things,
        files: OpenFiles::new(document),
        open: Vec::new(),
        finished: Vec::new(),
        times: FxHashMap::default(),
        pages: 0,
        of_page: Vec::new(),
        rooms: FxHashMap::default(),
        misfits: Vec::new(),
    };
    for event in events {
        blame.take(event);
    }
    let rooms = blame
        .rooms
        .into_iter()
        .filter_map(|(register, (has, needs))| no_room(document.analysis, register, has, needs, Known::Exactly));
    blame.misfits.into_iter().chain(rooms).collect()
}

impl<'a> Sighting<'a> {
    /// A thing that ends in anything but its box hides its width from the mark: a coloured frame, or a table of revtex.
    fn may_have_width(&self, width: Sp) -> bool {
        let inside: Sp = self.inner.iter().map(|inner| inner.seen.width).sum();
        match self.seen.thing.kind {
            _ if self.seen.width > 0 => (self.seen.width - width).abs() <= ROUNDING,
            // A frame is a little wider than what it holds, and a table at fault takes most of the line.
            ThingKind::Frame => {
                inside > 0 && (inside..=inside + self.seen.sizes.frame + SPACES_IN_FRAME).contains(&width)
            }
            ThingKind::Table | ThingKind::WideTable => 2 * width > self.seen.sizes.line,
            _ => false,
        }
    }

    fn whole(&self) -> Seen<'a> {
        Seen { inner: self.inner.iter().map(Self::whole).collect(), ..self.seen.clone() }
    }
}

impl<'a> Blame<'a, '_> {
    fn take(&mut self, event: &Event) {
        match *event {
            Event::Open(ref name, line) => self.files.open(name, line),
            Event::Close => self.files.close(),
            Event::At(number, line, sizes) => drop(self.begin(number, line, sizes)),
            Event::In(number, width) => {
                self.open.iter_mut().filter(|open| open.number == number).for_each(|open| open.seen.width = width);
            }
            Event::End(number, width, height) => drop(self.end(number, width, height)),
            Event::Page(line) => self.page(line),
            Event::Overfull(ref overfull) => self.overfull(overfull),
            Event::NoRoom(register, has, needs) => {
                let room = self.rooms.entry(register).or_insert((has, needs));
                room.1 = room.1.max(needs);
            }
            Event::Error(ref error) => self.error(error),
        }
    }

    fn begin(&mut self, number: usize, line: usize, sizes: Sizes) -> Option<()> {
        let (view, thing) = self.things.get(number).filter(|_| self.open.len() < limits::NESTING)?.clone();
        let position = self.files.position(line, line);
        let at = (position.view.file, *position.lines.end());
        let times = self.times.entry((number, at.0, at.1)).or_default();
        let calls = calls_of(view, thing.tokens.start, &position);
        let call = calls.get(*times % calls.len().max(1)).copied();
        *times += 1;
        let seen = Seen { view, thing, call, sizes, width: 0, height: 0, inner: Vec::new() };
        self.open.push(Sighting { number, seen, at, inner: Vec::new(), is_blamed: false, has_error: false });
        Some(())
    }

    fn end(&mut self, number: usize, width: Sp, height: Sp) -> Option<()> {
        let at = self.open.iter().rposition(|open| open.number == number)?;
        let mut sighting = self.open.drain(at..).next()?;
        sighting.seen.height = height;
        if !sighting.seen.thing.holds_paragraphs() {
            sighting.seen.width = width;
        }
        self.siblings().push(sighting);
        Some(())
    }

    /// The finished things in the innermost open one.
    fn siblings(&mut self) -> &mut Vec<Sighting<'a>> {
        self.open.last_mut().map_or(&mut self.finished, |open| &mut open.inner)
    }

    /// The last of those, back to the start of `position`.
    fn recent(&mut self, position: &Position) -> &mut [Sighting<'a>] {
        let file = position.view.file;
        let first = position.view.scope().lines(file).number(position.reach().start);
        let siblings = self.siblings();
        let count = siblings
            .iter()
            .rev()
            .take(RECENT)
            .take_while(|sighting| sighting.at.0 != file || sighting.at.1 >= first)
            .count();
        let start = siblings.len() - count;
        &mut siblings[start..]
    }

    fn overfull(&mut self, overfull: &Overfull) {
        let position = match overfull.when {
            When::Paragraph(first, last) | When::Alignment(first, last) => self.files.position(first, last),
            When::Box(line) | When::Float(line) => self.files.position(line, line),
            When::Output => return self.of_page.push(overfull.clone()),
        };
        let misfit =
            if overfull.is_wide { self.wide(overfull, &position) } else { Some(self.tall(overfull, &position)) };
        self.misfits.extend(misfit);
    }

    fn wide(&mut self, overfull: &Overfull, position: &Position) -> Option<Misfit> {
        let (line, excess) = (overfull.boxes.first().map_or(0, |&(_, width, _)| width), overfull.excess);
        // A long table is never one box, and one of a declared width is overfull inside.
        if let (When::Alignment(..), Some(table)) =
            (overfull.when, self.open.last().filter(|open| open.seen.thing.is_table()))
        {
            let mut table = Seen { width: line + excess, ..table.whole() };
            if table.thing.width.take().is_some() {
                table.thing.kind = ThingKind::LongTable;
            }
            return too_wide(&Row { things: vec![table], line, indent: 0, excess, shrink: 0, known: Known::Exactly });
        }
        let (recent, mut blamed, mut inside) = (self.recent(position), Vec::new(), None);
        for &(depth, width, _) in overfull.boxes.iter().skip(1) {
            inside = inside.filter(|&outer| depth > outer);
            let fits = |sighting: &Sighting| !sighting.is_blamed && width > 0 && sighting.may_have_width(width);
            if let Some(at) = recent.iter().rposition(fits).filter(|_| inside.is_none()) {
                (recent[at].is_blamed, recent[at].seen.width, inside) = (true, width, Some(depth));
                blamed.push(at);
            }
        }
        blamed.sort_unstable();
        let indent = overfull
            .boxes
            .get(1)
            .filter(|&&(_, width, height)| height == 0 && width < line / 2)
            .map_or(0, |&(_, width, _)| width);
        let things: Vec<_> = blamed.iter().map(|&at| recent[at].whole()).collect();
        if blamed.iter().any(|&at| recent[at].has_error) {
            None
        } else if 2 * things.iter().map(|seen| seen.width).sum::<Sp>() > line + excess {
            too_wide(&Row {
                things,
                line,
                indent: indent.max(0),
                excess,
                shrink: overfull.shrink,
                known: Known::Exactly,
            })
        } else {
            Some(wide_text(overfull, position))
        }
    }

    fn tall(&mut self, overfull: &Overfull, position: &Position) -> Misfit {
        let last = position.view.tokens().index_at(position.first_line().start);
        let whole = match overfull.when {
            When::Float(_) => "the float",
            _ if position.view.context(last).environment == Some(b"frame") => "the slide",
            _ => "the box that ends here",
        };
        let (file, line) = (position.view.file, *position.lines.end());
        let in_sight = self
            .recent(position)
            .iter()
            .filter(|sighting| !sighting.has_error && sighting.at.0 == file && sighting.at.1 <= line);
        let things: Vec<_> = in_sight.map(Sighting::whole).collect();
        too_tall(&things, whole, overfull.excess, Known::Exactly)
            .unwrap_or_else(|| tall_text(overfull, whole, position))
    }

    fn page(&mut self, line: usize) {
        self.pages += 1;
        let (position, whole) = (self.files.position(line, line), format!("page {}", self.pages));
        for overfull in std::mem::take(&mut self.of_page) {
            let room = overfull.boxes.first().map_or(0, |&(_, _, height)| height);
            let is_on_page = |sighting: &&Sighting| {
                let is_it = |&(_, _, height): &(usize, Sp, Sp)| (height - sighting.seen.height).abs() <= ROUNDING;
                2 * sighting.seen.height > room && overfull.boxes.iter().any(is_it)
            };
            let culprit = self.finished.iter().rev().take(RECENT).find(is_on_page).filter(|_| !overfull.is_wide);
            let misfit =
                culprit.and_then(|culprit| too_tall(&[culprit.whole()], "the page", overfull.excess, Known::Exactly));
            let of_text = || {
                if overfull.is_wide { wide_text(&overfull, &position) } else { tall_text(&overfull, &whole, &position) }
            };
            self.misfits.push(misfit.unwrap_or_else(of_text));
        }
    }

    fn error(&mut self, error: &TexError) {
        self.open.iter_mut().for_each(|open| open.has_error = true);
        let position = match &error.place {
            Some((name, line)) if self.files.is_in(name) => self.files.position(*line, *line),
            Some((name, line)) => Position { elsewhere: Some(format!("{name}:{line}")), ..self.files.position(1, 1) },
            None => Position {
                elsewhere: None,
                view: FileInDocument { analysis: self.document.analysis, file: 0 },
                lines: 1..=1,
            },
        };
        let finding = with_origin(
            Finding::new(TEX_ERROR, position.first_line(), format!("TeX says: {}", error.message)),
            &position,
        );
        self.misfits.push(Misfit { file: position.view.file, finding, repairs: Vec::new() });
    }
}

/// If `token` stands in a macro, the calls in `position` through which it may be run, in order.
fn calls_of(view: FileInDocument, token: usize, position: &Position) -> Vec<Place> {
    let (scope, mut calls) = (view.scope(), Vec::new());
    let mut definitions: Vec<_> = view.context(token).definition.into_iter().collect();
    let reach = if definitions.is_empty() { 0..0 } else { position.reach() };
    for _ in 0..limits::MACRO_DEPTH {
        let mentions =
            definitions.drain(..).flat_map(|id| view.analysis.mentions_of(id).unwrap_or_default()).collect::<Vec<_>>();
        for mention in mentions {
            match view.sites().context(mention).definition {
                Some(outer) if !definitions.contains(&outer) => definitions.push(outer),
                None if mention.file == position.view.file
                    && reach.contains(&scope.files[mention.file].span(mention.token).start) =>
                {
                    calls.push(mention);
                }
                _ => {}
            }
        }
    }
    calls.sort_unstable();
    calls
}
