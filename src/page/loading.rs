//! What loading a class, a package or a file does to the page.

use super::classes::{copy_of, page_of};
use super::extent::Extent;
use super::geometry::Geometry;
use super::layout::Remark;
use super::paragraph::Position;
use super::reading::{Piece, Walk};
use crate::facts::{Inclusion, Size, Words, changed_by, has_page_options, loads, setting_of};
use crate::scope::{FileId, Include, Place};
use crate::syntax::readable;

impl Walk<'_, '_> {
    /// The command at `index` brings in files. Returns the index at which reading goes on.
    pub fn include(&mut self, piece: &Piece, index: usize) -> usize {
        let (scope, tokens, place) = (&self.analysis.scope, self.tokens(piece), piece.place(index));
        let (all, offset) = (&scope.document.members[piece.file].includes, tokens.span(index).start);
        let own = all[all.partition_point(|(include, _)| include.offset < offset)..]
            .iter()
            .take_while(|(include, _)| include.offset == offset);
        let mut end = tokens.after_arguments(index + 1);
        for (include, members) in own.filter(|_| !self.analysis.sites.context(place).dead) {
            let (count, is_doubtful) =
                (self.groups.len(), self.is_conditional(place) || (include.suffix.is_some() && members.len() > 1));
            if is_doubtful {
                self.open_doubtful();
                self.state.lose_line();
            }
            match include.kind {
                Inclusion::Listing(_) => self.paragraph.other(Position::Unknown),
                Inclusion::Class => self.class(piece, index, include, members),
                Inclusion::Package | Inclusion::Library(_) => self.package(piece, index, include, members),
                _ if is_doubtful => self.input_in_doubt(place, include, members),
                _ => self.input(include, members),
            }
            if is_doubtful {
                self.close_to(count);
            }
            end = end.max(tokens.index_at(include.span.end));
        }
        end
    }

    /// A name such as `\input{parts/#1}` may mean thousands of files at each call, so they are gone through only once.
    fn input_in_doubt(&mut self, place: Place, include: &Include, members: &[FileId]) {
        if let Some(&assigned) = self.assigned_by_input.get(&place) {
            return self.forget_assigned(assigned);
        }
        self.input(include, members);
        self.assigned_by_input.insert(place, self.state.assigned);
    }

    fn input(&mut self, include: &Include, members: &[FileId]) {
        let scope = &self.analysis.scope;
        if members.is_empty() && scope.packages.missing.iter().any(|(_, missing)| std::ptr::eq(*missing, include)) {
            self.hide_page(format!("the file `{}`, which is not in the project", include.name));
            self.paragraph.other(Position::Unknown);
        }
        for &file in members {
            // A part that is a document of its own is read from its body on.
            let begins = scope.uses(b"document");
            let begin = begins
                .get(begins.partition_point(|begin| begin.file < file))
                .filter(|begin| begin.file == file && self.layout.body.is_some());
            let has_class = self.analysis.is_typeset_alone(file);
            self.file(file, begin.filter(|_| has_class).map_or(0, |begin| scope.files[file].after(begin.token + 1)));
        }
    }

    /// The options in brackets after the command at `index`.
    fn options(&self, piece: &Piece, index: usize) -> (Piece, Vec<String>) {
        let tokens = self.tokens(piece);
        let list = piece.part(tokens.delimited(index + 1, b'[').map(|(list, _)| list.tokens).unwrap_or_default());
        let items = tokens.items(list.range.clone()).filter(|item| !item.is_empty());
        let items = items.map(|item| readable(tokens.source(&item)).replace(' ', "")).collect();
        (list, items)
    }

    /// What `\PassOptionsToPackage` or `\PassOptionsToClass`, which is `command`, gives to `name` anywhere.
    fn passed(&self, command: &str, name: &str) -> Vec<String> {
        let scope = &self.analysis.scope;
        let passed = scope.uses(command.as_bytes()).iter().filter_map(|place| {
            let tokens = &scope.files[place.file];
            let (options, next) = tokens.mandatory(place.token + 1)?;
            let target = readable(tokens.source(&tokens.mandatory(next)?.0.tokens));
            (target.contains(name) || target.contains('\\')).then(|| readable(tokens.source(&options.tokens)))
        });
        passed.collect()
    }

    fn class(&mut self, piece: &Piece, index: usize, include: &Include, members: &[FileId]) {
        let (tokens, (_, mut options)) = (self.tokens(piece), self.options(piece, index));
        let passed = self.passed("PassOptionsToClass", &include.name);
        if tokens.is_named(index, "documentclass") {
            self.preamble.options.clone_from(&options);
        } else if tokens.is_named(index, "LoadClassWithOptions") || !passed.is_empty() {
            options.extend(self.preamble.options.clone());
        }
        let copied = members.first().and_then(|&file| copy_of(&self.analysis.scope.files[file], &include.name));
        self.layout.hidden_by = Some(format!("the class `{}`", include.name));
        if members.is_empty() || copied.is_some() {
            self.preamble.copies.extend(members);
            if passed.iter().all(|option| option == r"\CurrentOption") && self.is_lasting(piece.place(index)) {
                self.preamble.class = Some((copied.map_or(include.name.clone(), String::from), options));
                self.measured_class();
            }
        } else {
            self.preamble.has_two_columns = Some(false);
            self.input(include, members);
            // A class may set its columns at a time that we do not see.
            if self.preamble.class.is_none()
                && self.analysis.scope.uses(b"twocolumn").iter().any(|place| members.contains(&place.file))
            {
                self.preamble.has_two_columns = self.preamble.has_two_columns.filter(|has_two| *has_two);
            }
        }
    }

    fn measured_class(&mut self) {
        let Some((name, options)) = &self.preamble.class else { return };
        let has_title = !self.analysis.scope.uses(b"maketitle").is_empty();
        let start = page_of(name, &options.iter().map(String::as_str).collect::<Vec<_>>(), has_title);
        (self.state.page, self.preamble.has_two_columns) = (start.page, start.has_two_columns);
        self.layout.hidden_by = start.hidden_by;
    }

    fn package(&mut self, piece: &Piece, index: usize, include: &Include, members: &[FileId]) {
        let name = match include.kind {
            Inclusion::Library(pattern) => pattern.trim_end_matches(".sty").replace('*', &include.name),
            _ => include.name.clone(),
        };
        let (list, own) = self.options(piece, index);
        let is_new = self.preamble.loaded.insert(name.clone());
        let is_measured = changed_by(&name, &[]).is_some_and(|changed| changed.is_empty());
        if name == "geometry" {
            self.load_geometry(&list, index, own, is_new);
        } else if !is_new || (is_measured && self.is_distributed_copy(members)) {
            self.preamble.copies.extend(members.iter().filter(|_| is_new));
        } else if !members.is_empty() {
            self.input(include, members);
        } else if let Some(theme) = name.strip_prefix("beamertheme") {
            self.theme(theme, own.is_empty() && self.is_lasting(piece.place(index)));
        } else if name.starts_with("beamerouter") {
            self.hide_page(format!("the theme `{}`", include.name));
        } else if include.kind == Inclusion::Package && !name.starts_with("beamercolor") {
            self.installed_package(&name, &own);
        }
    }

    /// Whether `members` are a package's file as its makers publish it: those are generated, and say so.
    fn is_distributed_copy(&self, members: &[FileId]) -> bool {
        members.first().is_some_and(|&file| {
            bstr::ByteSlice::contains_str(self.analysis.scope.files[file].text, "generated with the docstrip")
        })
    }

    fn theme(&mut self, theme: &str, is_plain: bool) {
        let was_known = self.state.page[Size::TextWidth].value().is_some();
        match self.preamble.class.as_mut().filter(|_| is_plain && was_known) {
            Some((_, options)) => {
                options.push(format!("theme={theme}"));
                let before = (self.state.page, self.state.assigned);
                self.measured_class();
                Size::ALL
                    .iter()
                    .filter(|(size, ..)| before.1[*size as usize])
                    .for_each(|&(size, ..)| self.state.page[size] = before.0[size]);
            }
            None => self.hide_page(format!("the theme `{theme}`")),
        }
    }

    fn installed_package(&mut self, name: &str, own: &[String]) {
        let options: Vec<_> = own.iter().chain(&self.preamble.options).map(String::as_str).collect();
        let brings_layout =
            |loaded: &[crate::facts::Load]| loaded.iter().any(|load| matches!(load.name, "geometry" | "typearea"));
        let may_differ = !own.is_empty()
            && (has_page_options(name) || loads(&format!("{name}.sty")).is_some_and(|loaded| brings_layout(&loaded)));
        let changed = changed_by(name, &options).filter(|_| !may_differ);
        let setting = setting_of(name, &options).filter(|setting| setting.adds_to_paper || own.is_empty());
        let old = self.state.page;
        if setting.is_none() && changed.as_ref().is_none_or(|changed| changed.contains(&Size::TextWidth)) {
            self.hide_page(format!("the package `{name}`"));
            self.preamble.has_two_columns = self.preamble.has_two_columns.filter(|_| changed.is_some());
        }
        let all = || Size::ALL.iter().map(|(size, ..)| *size).collect();
        changed.unwrap_or_else(all).into_iter().for_each(|size| self.assign(size, None));
        if let Some(setting) = setting {
            let base = if setting.adds_to_paper { old[Size::PaperWidth].value() } else { Some(0) };
            for kept in [Size::ColumnSep, Size::ParFill] {
                self.assign(kept, Some(old[kept]));
            }
            self.assign(setting.size, base.map(|base| Extent::known(base + setting.amount)));
        }
    }

    fn load_geometry(&mut self, keys: &Piece, index: usize, own: Vec<String>, is_new: bool) {
        let place = keys.place(index);
        let is_plain = self.is_lasting(place) && self.passed("PassOptionsToPackage", "geometry").is_empty();
        let loaded_by_other = self
            .analysis
            .scope
            .packages
            .requests
            .iter()
            .any(|request| request.include.name != "geometry" && request.surely_loads("geometry"));
        if is_new && is_plain && !loaded_by_other {
            let is_standard = self.preamble.class.as_ref().filter(|(name, _)| Words::StandardClass.has(name));
            let has = |option: &str| self.preamble.options.iter().any(|own| own == option);
            let is_two_sided =
                is_standard.map(|(name, _)| has("twoside") || (name.ends_with("book") && !has("oneside")));
            self.preamble.geometry = Some(Geometry::new(&self.state.page, &self.preamble.options, own, is_two_sided));
            self.apply_geometry(keys, place);
        } else if let Some(geometry) = self.preamble.geometry.as_ref().filter(|_| is_plain) {
            if !own.iter().all(|option| geometry.loaded_with.contains(option) || self.preamble.options.contains(option))
            {
                self.layout.remarks.push((place, Remark::GeometryTwice));
            }
        } else if !(own.is_empty() && (loaded_by_other || !is_new)) {
            self.preamble.geometry = None;
            self.hide_page(format!("geometry, as it is loaded at {}", self.analysis.scope.locate(place)));
        }
    }
}
