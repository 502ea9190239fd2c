//! Reads TeX's complaints from its log, in order, and among them what our own marks write.

use std::sync::LazyLock;

use bstr::ByteSlice;
use regex::bytes::Regex;

use super::lengths::{Sp, of_points};
use super::seen::Sizes;
use crate::limits;
use crate::syntax::{readable, trailing_word};

/// Defines the marks. They leave nothing on the page: the last one takes the box off the line and puts it back.
pub(crate) const MARKS: &str = r"\makeatletter
\def\Texcalc@log#1{\immediate\write\m@ne{TEXCALC: #1}}
\protected\def\TexcalcAt#1{\Texcalc@log{AT #1 \the\inputlineno\space\number\linewidth\space\number\textwidth\space
\number\columnwidth\space\number\textheight\space\number\tabcolsep\space\number\dimexpr2\fboxsep+2\fboxrule\relax}}
\protected\def\TexcalcIn#1{\Texcalc@log{IN #1 \number\hsize}}
\protected\def\TexcalcEnd#1{\begingroup\setbox\z@\box\voidb@x\ifhmode\ifnum\lastnodetype=\@ne\setbox\z@\lastbox\fi\fi
\Texcalc@log{END #1 \number\wd\z@\space\number\dimexpr\ht\z@+\dp\z@\relax}\ifvoid\z@\else\box\z@\fi\endgroup}
\AddToHook{file/before}{\Texcalc@log{OPEN \the\inputlineno\space\CurrentFilePathUsed/\CurrentFileUsed}}
\AddToHook{file/after}{\Texcalc@log{CLOSE}}
\AddToHook{shipout/before}{\Texcalc@log{PAGE \the\inputlineno\space\the\textheight}}
\AddToHook{begindocument/end}{\ifdim\hfuzz>2pt \hfuzz2pt \fi\ifdim\vfuzz>2pt \vfuzz2pt \fi}
\makeatother
";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    /// A file is opened from this line of the one before.
    Open(String, usize),
    Close,
    /// A marked thing begins at a line; its paragraphs have a width; it ends with a width and a height.
    At(usize, usize, Sizes),
    In(usize, Sp),
    End(usize, Sp, Sp),
    /// A page is shipped out while TeX reads this line.
    Page(usize),
    Overfull(Overfull),
    /// The register, its size, and the size that is needed.
    NoRoom(&'static str, Sp, Sp),
    Error(TexError),
}

/// What TeX was doing, with the lines of the file that it was reading.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum When {
    Paragraph(usize, usize),
    Alignment(usize, usize),
    Box(usize),
    Float(usize),
    Output,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Overfull {
    pub is_wide: bool,
    pub excess: Sp,
    pub when: When,
    /// Its text, as TeX shows it.
    pub text: String,
    /// The box itself and those in it, each with its depth in the box, its width and its height.
    pub boxes: Vec<(usize, Sp, Sp)>,
    pub shrink: Sp,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct TexError {
    /// The file as TeX names it, and the line.
    pub place: Option<(String, usize)>,
    pub message: String,
}

impl TexError {
    pub fn plain(message: impl Into<String>) -> Self {
        Self { place: None, message: message.into() }
    }
}

/// What the next line may belong to.
#[derive(Clone, Copy, Debug, Default)]
enum Expecting {
    #[default]
    Anything,
    TextOfBox,
    ItemOfBox,
    UndefinedName,
    NeededRoom(&'static str, Sp),
}

#[derive(Debug, Default)]
pub(crate) struct Complaints {
    pub events: Vec<Event>,
    expecting: Expecting,
}

type Pattern = LazyLock<Option<Regex>>;

static OVERFULL: Pattern =
    LazyLock::new(|| Regex::new(r"(?-u)^Overfull \\([hv])box \(([\d.]+)pt too \w+\) (\D*)(\d*)-*(\d*)").ok());
static LARGE_FLOAT: Pattern =
    LazyLock::new(|| Regex::new(r"(?-u)Float too large for page by ([\d.]+)pt on input line (\d+)").ok());
static BOX: Pattern = LazyLock::new(|| Regex::new(r"(?-u)^(\.*)\\[hv]box\((-?[\d.]+)\+(-?[\d.]+)\)x(-?[\d.]+)").ok());
static SHRINK: Pattern = LazyLock::new(|| Regex::new(r"(?-u)^\.\\glue.* minus ([\d.]+)$").ok());
static SMALL_ROOM: Pattern =
    LazyLock::new(|| Regex::new(r"(?-u)Warning: \\(headheight|footskip) (?:is too small \(|too? low)(-?[\d.]*)").ok());
static NEEDED_ROOM: Pattern = LazyLock::new(|| Regex::new(r"(?-u)[Aa]t least ([\d.]+)pt").ok());
static LOCATED_ERROR: Pattern = LazyLock::new(|| Regex::new(r"(?-u)^(\..*?|[^:]*:?/.*?):(\d+): (.*)").ok());

fn parts<'l, const N: usize>(pattern: &Pattern, line: &'l [u8]) -> Option<[&'l [u8]; N]> {
    Some(pattern.as_ref()?.captures(line)?.extract().1)
}

fn number<T: std::str::FromStr>(text: &[u8]) -> Option<T> {
    text.to_str().ok()?.parse().ok()
}

/// No size of TeX's is larger than `\maxdimen` twice.
fn size(points: &[u8]) -> Option<Sp> {
    number(points).filter(|points: &f64| points.abs() < f64::from(i16::MAX)).map(of_points)
}

impl Complaints {
    /// Takes a line of the log that is no part of a page. Only a run that `failed` is searched for errors, since a
    /// document may write lines that look like one.
    pub fn take(&mut self, line: &[u8], failed: bool) {
        if self.events.len() >= limits::LOG_EVENTS || self.goes_on(line) {
            return;
        }
        self.expecting = Expecting::Anything;
        if let Some(note) = line.strip_prefix(b"TEXCALC: ") {
            self.events.extend(mark(note));
        } else if let Some(overfull) = overfull(line) {
            self.expecting =
                if matches!(overfull.when, When::Float(_)) { Expecting::Anything } else { Expecting::TextOfBox };
            self.events.push(Event::Overfull(overfull));
        } else if let Some([register, has]) = line.starts_with(b"Package ").then(|| parts(&SMALL_ROOM, line)).flatten()
        {
            self.expecting = Expecting::NeededRoom(
                if register == b"footskip" { "footskip" } else { "headheight" },
                size(has).unwrap_or(0),
            );
            self.goes_on(&[b"(", line].concat());
        } else if failed {
            self.add_error(line);
        }
    }

    /// Whether `line` belongs to the message before it.
    fn goes_on(&mut self, line: &[u8]) -> bool {
        match (self.expecting, self.events.last_mut()) {
            (Expecting::TextOfBox | Expecting::ItemOfBox, Some(Event::Overfull(overfull))) => {
                if let Some([depth, height, box_depth, width]) = parts(&BOX, line) {
                    let sizes = size(width).zip(size(height).zip(size(box_depth)));
                    overfull.boxes.extend(sizes.map(|(width, (above, below))| (depth.len(), width, above + below)));
                    overfull.boxes.truncate(limits::BOXES_IN_LINE);
                    self.expecting = Expecting::ItemOfBox;
                } else if matches!(self.expecting, Expecting::ItemOfBox) {
                    overfull.shrink += parts(&SHRINK, line).and_then(|[shrink]| size(shrink)).unwrap_or(0);
                    return line.is_empty() || line.starts_with(b".");
                } else if overfull.text.is_empty() {
                    overfull.text = readable(line);
                }
                !line.starts_with(b"TEXCALC")
            }
            (Expecting::UndefinedName, Some(Event::Error(error))) => {
                if let ([.., b'\\'], name) = trailing_word(line.trim_ascii_end()) {
                    error.message = format!("{} `\\{}`", error.message.trim_end_matches('.'), readable(name));
                }
                self.expecting = Expecting::Anything;
                true
            }
            (Expecting::NeededRoom(register, has), _) => {
                if let Some(needs) = parts(&NEEDED_ROOM, line).and_then(|[needs]| size(needs)) {
                    self.events.push(Event::NoRoom(register, has, needs));
                    self.expecting = Expecting::Anything;
                }
                line.starts_with(b"(") || line.starts_with(b" ")
            }
            _ => false,
        }
    }

    fn add_error(&mut self, line: &[u8]) {
        let located = parts(&LOCATED_ERROR, line)
            .and_then(|[file, at, message]| Some((Some((readable(file), number(at)?)), message)));
        let Some((place, message)) = line.strip_prefix(b"! ").map(|message| (None, message)).or(located) else {
            return;
        };
        match self.events.last_mut() {
            // For a missing file, only the stop that follows has the place.
            Some(Event::Error(last)) if last.place.is_none() => last.place = place,
            Some(Event::Error(_))
                if message.contains_str("==> Fatal error") || message.starts_with(b"Emergency stop") => {}
            _ => {
                self.expecting = if message.starts_with(b"Undefined control sequence") {
                    Expecting::UndefinedName
                } else {
                    Expecting::Anything
                };
                self.events.push(Event::Error(TexError { place, message: readable(message.trim_ascii()) }));
            }
        }
    }
}

fn mark(note: &[u8]) -> Option<Event> {
    let (kind, rest) = note.split_once_str(" ").unwrap_or((note, b""));
    let numbers: Vec<Sp> = rest.fields().map_while(number::<i32>).map(Sp::from).collect();
    let count = |at: usize| usize::try_from(*numbers.get(at)?).ok();
    Some(match (kind, &numbers[..]) {
        (b"OPEN", _) => {
            Event::Open(readable(rest.split_once_str(" ")?.1).trim_start_matches('/').replace('"', ""), count(0)?)
        }
        (b"CLOSE", _) => Event::Close,
        (b"PAGE", _) => Event::Page(count(0)?),
        (b"AT", &[_, _, line, text_width, column_width, text_height, tabcolsep, frame]) => {
            Event::At(count(0)?, count(1)?, Sizes { line, text_width, column_width, text_height, tabcolsep, frame })
        }
        (b"IN", &[_, width]) => Event::In(count(0)?, width),
        (b"END", &[_, width, height]) => Event::End(count(0)?, width, height),
        _ => return None,
    })
}

fn overfull(line: &[u8]) -> Option<Overfull> {
    let (is_wide, excess, when) = if line.starts_with(b"Overfull") {
        let [direction, excess, words, first, last] = parts(&OVERFULL, line)?;
        let when = match (number(first), number(last)) {
            _ if words.contains_str("output") => When::Output,
            (Some(first), Some(last)) if words.contains_str("alignment") => When::Alignment(first, last),
            (Some(first), Some(last)) => When::Paragraph(first, last),
            (first, _) => When::Box(first?),
        };
        (direction == b"h", excess, when)
    } else {
        let [excess, at] = line.starts_with(b"LaTeX Warning: ").then(|| parts(&LARGE_FLOAT, line))??;
        (false, excess, When::Float(number(at)?))
    };
    Some(Overfull { is_wide, excess: size(excess)?, when, text: String::new(), boxes: Vec::new(), shrink: 0 })
}
