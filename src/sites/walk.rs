//! One pass over a file's commands that notes where the context changes.

use memchr::memmem;

use super::context::{Context, Flow, InPicture};
use super::passages::Passages;
use crate::facts::{
    Breaks, Definer, Facts, Host, Mode, Role, Takes, Timing, Words, environment, has_own_evaluator, line_breaks_in,
    role,
};
use crate::limits;
use crate::scope::{DefinitionId, FileId, Meaning, Name, Place, Scope, changes_syntax};
use crate::syntax::{Kind, Tokens};

/// The tokens at which the context changes, in a file that begins in `start`.
pub(super) fn changes<'a>(
    scope: &Scope<'a>,
    passages: &mut Passages<'a>,
    file: FileId,
    start: Context<'a>,
) -> Vec<(usize, Context<'a>)> {
    let tokens = &scope.files[file];
    let mut walk = Walk {
        scope,
        tokens,
        file,
        start,
        regions: Vec::new(),
        passages,
        changes: vec![(0, start)],
        at_letter: start.at_letter,
        definition: scope.all_definitions().partition_point(|definition| definition.place.file < file),
    };
    let mut skip_to = 0;
    for (index, name) in tokens.commands() {
        walk.end_regions(index);
        if index >= skip_to {
            skip_to = walk.command(index, name);
        }
    }
    walk.end_regions(tokens.len().saturating_sub(1));
    walk.changes
}

/// A stretch of tokens with its own context.
struct Region<'a> {
    end: usize,
    context: Context<'a>,
    /// The command that ends it before `end`.
    closer: Option<Closer>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Closer {
    End,
    Fi,
    Repeat,
}

struct Walk<'a, 'b> {
    scope: &'b Scope<'a>,
    tokens: &'b Tokens<'a>,
    file: FileId,
    start: Context<'a>,
    regions: Vec<Region<'a>>,
    passages: &'b mut Passages<'a>,
    changes: Vec<(usize, Context<'a>)>,
    at_letter: bool,
    /// The next definition in the file.
    definition: DefinitionId,
}

impl<'a> Walk<'a, '_> {
    fn context(&self) -> Context<'a> {
        Context { at_letter: self.at_letter, ..self.regions.last().map_or(self.start, |region| region.context) }
    }

    /// Notes the context that holds from `index` on.
    fn note(&mut self, index: usize) {
        let context = self.context();
        if let Some(&(from, _)) = self.changes.last().filter(|(_, last)| *last != context) {
            self.changes.push((index.max(from), context));
        }
    }

    /// Ends the regions that do not reach `index`.
    fn end_regions(&mut self, index: usize) {
        while let Some(Region { end, .. }) = self.regions.pop_if(|region| region.end <= index) {
            while self.regions.pop_if(|region| region.end <= end).is_some() {}
            self.note(end);
        }
    }

    /// Opens a region, which cannot outlast the one around it.
    fn open(&mut self, end: usize, closer: Option<Closer>, change: impl FnOnce(&mut Context<'a>)) {
        let mut context = self.context();
        change(&mut context);
        let outer = self.regions.last().map_or(usize::MAX, |region| region.end);
        self.regions.push(Region { end: end.min(outer), context, closer });
    }

    fn close(&mut self, closer: Closer) {
        // What merely looked like a conditional must not keep an environment open.
        let decides = |(_, region): &(usize, &Region)| closer == Closer::Fi || region.closer != Some(Closer::Fi);
        let innermost = self.regions.iter().enumerate().rev().take(limits::NESTING).find(decides);
        if let Some((at, _)) = innermost.filter(|(_, region)| region.closer == Some(closer)) {
            self.regions.truncate(at);
        }
    }

    /// Returns the index before which commands are only being named.
    fn command(&mut self, index: usize, name: &'a [u8]) -> usize {
        let (role, end, mut skip_to) = (role(name), self.tokens.after_arguments(index + 1), index + 1);
        match (name, role) {
            (b"makeatletter", _) => self.at_letter = true,
            (b"makeatother", _) => self.at_letter &= self.context().definition.is_some(),
            (b"newif", _) => skip_to += 1,
            (b"begin", _) => self.begin(index),
            (b"end", _) => self.end(index),
            (b"fi", _) => self.close(Closer::Fi),
            (b"loop", _) => self.open(usize::MAX, Some(Closer::Repeat), |context| context.flow = Flow::Deferred),
            (b"repeat", _) => self.close(Closer::Repeat),
            (b"tikz", _) if self.context().picture < InPicture::Surely => {
                self.open(self.end_of_path(index), None, |context| context.picture = InPicture::Surely);
            }
            (b"catcode", _) if self.breaks_tokens(index) => self.freeze_group(index),
            (_, Some(Role::Define(definer, mode))) => skip_to = self.definition(index, definer, mode),
            (_, None) if self.context().definition.is_none() && self.pass_through(index, name, end) => {}
            (_, Some(Role::Plain)) if end > index + 1 && Words::Declaration.has(name) => return skip_to,
            _ if end > index + 1 => self.arguments(index, name, role, end),
            _ if name.starts_with(b"if") && name != b"iff" => {
                self.open(usize::MAX, Some(Closer::Fi), |context| {
                    (context.flow, context.conditional) = (context.flow.max(Flow::Now), true);
                    context.dead |= name == b"iffalse";
                });
            }
            _ => return skip_to,
        }
        self.note(index + 1);
        skip_to
    }

    /// Whether the `\catcode` at `index` is the first to make TeX read the text after it otherwise than we do.
    fn breaks_tokens(&self, index: usize) -> bool {
        self.context().definition.is_none() && !self.context().frozen && changes_syntax(self.tokens, index)
    }

    /// The tokens cannot be trusted from `index` on, so the end of the group is looked for in the bytes.
    fn freeze_group(&mut self, index: usize) {
        let tokens = self.tokens;
        let from = tokens.span(index).end;
        let close = self.scope.structure(self.file).group_around(index).and_then(|group| group.close);
        let brace = close.map_or(tokens.text.len(), |close| tokens.span(close).start);
        let end = memmem::find(&tokens.text[from..brace], b"endgroup").map_or(brace, |at| from + at);
        self.open(tokens.index_at(end), None, |context| context.frozen = true);
    }

    /// Returns the index before which commands are only being named.
    fn definition(&mut self, index: usize, definer: Definer, mode: Mode) -> usize {
        let (all, here) = (self.scope.all_definitions(), Place { file: self.file, token: index });
        while all.get(self.definition).is_some_and(|definition| definition.place < here) {
            self.definition += 1;
        }
        let id = self.definition;
        let Some(definition) = all.get(id).filter(|definition| definition.place == here) else { return index + 1 };
        let (inside, end, skip_to) = match &definition.meaning {
            Meaning::Macro(found) => (Some(id), found.body.end, definition.name_end),
            Meaning::Alias(other) => return other + 1,
            _ if definer == Definer::Loop => (None, self.tokens.after_loop(index), index + 1),
            _ => (None, self.tokens.after_arguments(definition.name_end), definition.name_end),
        };
        self.open(end, None, |context| {
            context.lose_track();
            context.moving |= mode == Mode::Expanded;
            context.moving |= matches!(&definition.name, Name::Command(name) if is_written_to_files(name));
            context.foreign |= inside.is_none();
            context.columns |= matches!(definition.name, Name::Column(_));
            context.definition = inside.or(context.definition);
        });
        skip_to
    }

    /// The index after the group or the `;` that ends the `\tikz` at `index`.
    fn end_of_path(&self, index: usize) -> usize {
        let (tokens, start) = (self.tokens, self.tokens.after_options(index + 1));
        let ends =
            |&at: &usize| tokens.is(at, Kind::Close) || (tokens.is(at, Kind::Text) && tokens.bytes(at).contains(&b';'));
        let semicolon = || tokens.level(start..tokens.len()).find(ends).unwrap_or(usize::MAX);
        tokens.group(start).map_or_else(semicolon, |group| group.end)
    }

    /// If the macro `name` at `index` closes or opens environments, or reads up to a delimiter, does so and returns `true`.
    fn pass_through(&mut self, index: usize, name: &'a [u8], end: usize) -> bool {
        if self.scope.defined(name).is_empty() || self.tokens.is_only_named(index) {
            return false;
        }
        if let Some(delimiter) = self.delimiter_of(index, name) {
            self.open(delimiter, None, |context| {
                context.lose_track();
                context.callee = Some(index);
            });
            return true;
        }
        let passage = self.passages.of(self.scope, name, 0);
        (0..passage.closes).for_each(|_| self.close(Closer::End));
        for inner in &passage.opens {
            let inside = self.inside(self.context(), inner, index, passage.is_doubtful, 0);
            self.open(usize::MAX, Some(Closer::End), |context| *context = inside);
        }
        let passes = passage.closes > 0 || !passage.opens.is_empty();
        if passes && end > index + 1 {
            self.arguments(index, name, None, end);
        }
        passes
    }

    /// Where the text ends that the macro `name` at `index` takes, if it is defined like `\def\ba#1\ea{…}`.
    fn delimiter_of(&self, index: usize, name: &[u8]) -> Option<usize> {
        let (file, found) = self.scope.bodies(name).find(|(_, found)| found.signature.is_none() && found.arity > 0)?;
        let uses = self.scope.uses(self.scope.files[file].name_before(found.body.start, 2)?);
        let next = uses.get(uses.partition_point(|&place| place <= Place { file: self.file, token: index }))?;
        (next.file == self.file).then_some(next.token)
    }

    /// The context in the environment `name`, which the command at `index` opens in `context`.
    fn inside(
        &mut self,
        mut context: Context<'a>,
        name: &'a [u8],
        index: usize,
        is_doubtful: bool,
        depth: usize,
    ) -> Context<'a> {
        let is_own = !self.scope.is_intact(name);
        context.environment = Some(name).filter(|name| *name != b"document");
        if let Some(known) = environment(name).filter(|_| !is_own) {
            context.breaks = if known.breaks == Breaks::Outer { context.breaks } else { Some(known.breaks) };
            let is_plain_frame = name == b"frame" && !self.tokens.is(self.tokens.after(index + 1), Kind::Mark(b'['));
            context.full_width &= known.keeps_width || is_plain_frame;
            context.flow = if known.repeats { Flow::Deferred } else { context.flow };
            context.formula_from = known.is_math.then_some(index).or(context.formula_from);
        } else {
            context.lose_track();
            context.picture = context.picture.max(match name {
                _ if !is_own && name.ends_with(b"picture") && has_own_evaluator(name) => InPicture::Surely,
                _ if name.ends_with(b"picture") || self.scope.packages.may_load("pgfcore") => InPicture::Perhaps,
                _ => InPicture::No,
            });
        }
        if is_own && depth < limits::MACRO_DEPTH {
            let passage = self.passages.of(self.scope, name, 0);
            if let Some(inner) = passage.opens.last() {
                context = self.inside(context, inner, index, passage.is_doubtful, depth + 1);
            }
        }
        if is_doubtful {
            context.lose_track();
        }
        context
    }

    fn begin(&mut self, index: usize) {
        let Some((name, next)) = self.tokens.word(index + 1) else { return };
        let own = !self.scope.is_intact(name);
        let known = environment(name).filter(|_| !own);
        let inside = self.inside(self.context(), name, index, false, 0);
        self.open(usize::MAX, Some(Closer::End), |context| *context = inside);
        let (end, hosts) = (self.tokens.after_arguments(next), Facts::listed_hosts(name));
        if end > next {
            self.open(end, None, |context| {
                context.flow = Flow::Deferred;
                context.callee = if own { Some(index) } else { context.callee };
                context.foreign |= !own && known.is_none() && hosts.is_empty();
                context.columns |= has_columns(hosts);
                // A frame's title goes into bookmarks.
                context.moving |= name == b"frame";
            });
        }
    }

    fn end(&mut self, index: usize) {
        let ends_document = self.tokens.bytes(index + 2) == b"document"
            && self.context().flow == Flow::Straight
            && self.scope.structure(self.file).group_around(index).is_none();
        if ends_document {
            self.regions.clear();
            (self.start.frozen, self.start.ended) = (true, true);
        } else {
            self.close(Closer::End);
        }
    }

    /// Opens a region for the groups and brackets after the command at `index`, which reach to `end`.
    fn arguments(&mut self, index: usize, name: &[u8], role: Option<Role>, end: usize) {
        let (scope, defined, hosts) = (self.scope, self.scope.defined(name), Facts::listed_hosts(name));
        // A group after the arguments of a host is just a group.
        let command = hosts.iter().find(|host| !host.environment && defined.is_empty());
        let end = command.and_then(|host| self.tokens.call(index + 1, &host.signature, false).end).unwrap_or(end);
        let own = scope.bodies(name).any(|(_, found)| found.arity > 0);
        let is_host = !hosts.is_empty() || !scope.facts.configured_hosts(name).is_empty();
        let at_once =
            !own && (role.is_some_and(Role::runs_at_once) || (!is_host && scope.outside_register(name).is_some()));
        let in_place = at_once || (!own && hosts.iter().any(|host| host.quirks.timing != Timing::Later));
        let own_breaks = line_breaks_in(name).filter(|_| !own && (name != b"title" || has_standard_title(scope)));
        let measures = role == Some(Role::Plain) && name.ends_with(b"of") && !name.starts_with(b"m");
        self.open(end, None, |context| {
            context.full_width &= role == Some(Role::Inert);
            context.frozen |= role == Some(Role::Compare) || measures;
            context.flow = context.flow.max(if in_place { Flow::Now } else { Flow::Deferred });
            context.breaks = own_breaks.or(context.breaks.filter(|_| in_place));
            context.callee = if own { Some(index) } else { context.callee };
            context.moving |= role == Some(Role::Moving);
            context.conditional |= name.starts_with(b"if") || name.starts_with(b"If") || name.starts_with(b"@if");
            context.columns |= has_columns(hosts);
            context.foreign |= !own && !is_host && !at_once && role.is_none();
        });
    }
}

/// Whether LaTeX expands the macro `name` to write a label or a heading: `\thesection`, `\figurename`.
fn is_written_to_files(name: &[u8]) -> bool {
    name.starts_with(b"the") || name.starts_with(b"p@") || name.ends_with(b"name") || name.ends_with(b"mark")
}

/// Whether `\maketitle` is that of a class which sets the title as a centred paragraph.
fn has_standard_title(scope: &Scope) -> bool {
    let packages = &scope.packages;
    ["article", "report", "book", "scrartcl", "scrreprt", "scrbook"].iter().any(|class| packages.asks_for(class))
        && !packages.incomplete
        && [&b"maketitle"[..], b"@maketitle", b"@title"].iter().all(|name| scope.is_intact(name))
        && scope.uses(b"@title").is_empty()
}

fn has_columns(hosts: &[Host]) -> bool {
    hosts.iter().any(|host| host.takes == Takes::Columns)
}
