//! One pass over a file's commands that notes where the context changes.

use memchr::memmem;

use super::context::{Context, Flow};
use crate::facts::{Breaks, Definer, Facts, Host, Mode, Role, Takes, Timing, environment, line_breaks_in, role};
use crate::scope::{DefinitionId, FileId, Meaning, Name, Place, Scope, changes_syntax};
use crate::syntax::{Kind, Tokens};

/// A `\tikz` that has no `;` within so many tokens is taken to go on to the end of its group.
const LONGEST_PATH: usize = 500;

/// How many definitions of a name are asked for parameters. If none has any, the arguments count as foreign.
const DEFINITIONS_ASKED: usize = 8;

/// Tokens between `\foreach` and its list.
const LOOP_HEAD: usize = 64;

/// How many commands that only look like conditionals an `\end` may close.
const UNCLOSED_CONDITIONALS: usize = 8;

/// The tokens at which the context changes, in a file that begins in `start`.
pub(super) fn changes(scope: &Scope, file: FileId, start: Context) -> Vec<(usize, Context)> {
    let tokens = &scope.files[file];
    let mut walk = Walk {
        scope,
        tokens,
        file,
        start,
        regions: Vec::new(),
        groups: Groups::default(),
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
struct Region {
    end: usize,
    context: Context,
    /// The command that ends it before `end`.
    closer: Option<Closer>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Closer {
    End,
    Fi,
    Repeat,
}

/// The brace groups that are open. Few commands ask, so they are followed only as far as asked.
#[derive(Default)]
struct Groups {
    ends: Vec<usize>,
    followed_to: usize,
}

impl Groups {
    /// The `}` of the innermost group around `index`, which is not before any that was asked for earlier.
    fn end_around(&mut self, tokens: &Tokens, index: usize) -> Option<usize> {
        for at in std::mem::replace(&mut self.followed_to, index)..index {
            self.ends.pop_if(|end| *end == at);
            self.ends.extend(tokens.group(at).map(|inside| inside.end));
        }
        self.ends.last().copied()
    }
}

struct Walk<'a, 'b> {
    scope: &'b Scope<'a>,
    tokens: &'b Tokens<'a>,
    file: FileId,
    start: Context,
    regions: Vec<Region>,
    groups: Groups,
    changes: Vec<(usize, Context)>,
    at_letter: bool,
    /// The next definition in the file.
    definition: DefinitionId,
}

impl Walk<'_, '_> {
    fn context(&self) -> Context {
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
    fn open(&mut self, end: usize, closer: Option<Closer>, change: impl FnOnce(&mut Context)) {
        let mut context = self.context();
        change(&mut context);
        let outer = self.regions.last().map_or(usize::MAX, |region| region.end);
        self.regions.push(Region { end: end.min(outer), context, closer });
    }

    fn close(&mut self, closer: Closer) {
        // What merely looked like a conditional must not keep an environment open.
        let decides = |(_, region): &(usize, &Region)| closer == Closer::Fi || region.closer != Some(Closer::Fi);
        let innermost = self.regions.iter().enumerate().rev().take(UNCLOSED_CONDITIONALS).find(decides);
        if let Some((at, _)) = innermost.filter(|(_, region)| region.closer == Some(closer)) {
            self.regions.truncate(at);
        }
    }

    /// Returns the index before which commands are only being named.
    fn command(&mut self, index: usize, name: &[u8]) -> usize {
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
            (b"tikz", _) => self.open(self.end_of_path(index), None, |context| context.picture = true),
            (b"catcode", _) if self.breaks_tokens(index) => self.freeze_group(index),
            (_, Some(Role::Define(definer, mode))) => skip_to = self.definition(index, definer, mode),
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
        let brace = self.groups.end_around(tokens, index).map_or(tokens.text.len(), |close| tokens.span(close).start);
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
            _ if definer == Definer::Loop => (None, self.after_loop(index), index + 1),
            _ => (None, self.tokens.after_arguments(definition.name_end), definition.name_end),
        };
        self.open(end, None, |context| {
            (context.breaks, context.flow, context.full_width) = (None, Flow::Deferred, false);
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
        let semicolon = || tokens.level(start..tokens.len()).take(LONGEST_PATH).find(ends).unwrap_or(usize::MAX);
        tokens.group(start).map_or_else(semicolon, |group| group.end)
    }

    /// The index after the loop that begins at `index`. Its body follows its list.
    fn after_loop(&self, index: usize) -> usize {
        let tokens = self.tokens;
        let list = (index..index + LOOP_HEAD).find(|&at| tokens.is(at, Kind::Open)).unwrap_or(index);
        tokens.after_arguments(tokens.after_arguments(list) + usize::from(tokens.is_named(tokens.after(list), "do")))
    }

    fn begin(&mut self, index: usize) {
        let Some((name, next)) = self.tokens.word(index + 1) else { return };
        let own = !self.scope.is_intact(name);
        let known = environment(name).filter(|_| !own);
        let may_draw = known.is_none() && (name.ends_with(b"picture") || self.scope.packages.may_load("pgfcore"));
        self.open(usize::MAX, Some(Closer::End), |context| {
            context.picture |= may_draw;
            context.breaks =
                known.and_then(|known| if known.breaks == Breaks::Outer { context.breaks } else { Some(known.breaks) });
            context.full_width &= known.is_some_and(|known| known.keeps_width);
            if known.is_none_or(|known| known.repeats) {
                context.flow = Flow::Deferred;
            }
        });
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
            && self.groups.end_around(self.tokens, index).is_none();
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
        let own = defined
            .iter()
            .take(DEFINITIONS_ASKED)
            .any(|&id| scope.definition(id).as_macro().is_some_and(|found| found.arity > 0));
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
