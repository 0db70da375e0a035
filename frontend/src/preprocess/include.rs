//! Files: finding, opening and closing them, `#include` and `#embed`, and not reading a guarded header twice.

use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::define::parenthesized;
use super::lexer::Lexer;
use super::{Meaning, Preprocessor, absent_headers};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::names::Name;
use crate::options::{Edition, MacroOption};
use crate::source::{Loc, Text};
use crate::token::{Token, TokenKind};
use crate::warnings::Warning;

struct File {
    path: PathBuf,
    text: Arc<Text>,
    /// While this macro is defined, including the file gives nothing.
    guard: Option<Name>,
    once: bool,
}

/// The files that a unit has asked for.
#[derive(Default)]
pub(super) struct FileTable {
    files: Vec<File>,
    by_path: FxHashMap<PathBuf, Option<usize>>,
    /// The `-include` files that have been opened.
    forced: usize,
}

/// A file that is being read.
pub(super) struct OpenFile {
    found: Found<usize>,
    /// Where reading goes on afterwards.
    outer_lexer: Lexer,
    pub outer_conditionals: usize,
    pub first_token: Loc,
}

/// The operand of `#include`.
pub(super) struct HeaderName {
    path: PathBuf,
    angled: bool,
}

#[derive(Clone, Copy)]
struct Found<T> {
    file: T,
    /// Where `#include_next` goes on searching.
    next_folder: usize,
    is_system: bool,
}

impl Preprocessor<'_> {
    /// Obeys `-D` and `-U`, and opens the main file and the first `-include`.
    pub(super) fn open_unit(&mut self, path: &Path) {
        let options = self.options;
        for option in options.macros.iter().filter(|_| !options.preprocessed) {
            match option {
                MacroOption::Define(text) => {
                    let (head, body) = text.split_once('=').unwrap_or((text, "1"));
                    self.with_text("<command line>", format!("{head} {body}").as_bytes(), Self::define);
                }
                MacroOption::Undefine(name) => {
                    let name = self.cx.names.intern(name.as_bytes());
                    self.set_meaning(name, Meaning::Undefined);
                }
            }
        }
        match self.load(path) {
            Some(file) => self.open(Found { file, next_folder: 0, is_system: false }, Loc::NONE),
            None => self.cx.fatal(Diagnostic::error(Loc::NONE, format!("cannot read `{}`", path.display()))),
        }
        for path in options.macro_files.iter().filter(|_| !options.preprocessed) {
            self.open_named_on_command_line(path);
            self.obey_directives_only();
        }
        self.open_forced_include();
    }

    /// Reads on until only the main file is open, and drops all but the directives.
    fn obey_directives_only(&mut self) {
        while self.open_files.len() > 1 && !self.cx.stopped {
            let token = self.lexer.next(&mut self.cx.names, false);
            match token.kind {
                TokenKind::Hash if token.starts_line => self.directive(token),
                TokenKind::End => _ = self.leave_file(),
                _ => {}
            }
        }
        self.pending.clear();
    }

    fn open_forced_include(&mut self) {
        while self.open_files.len() == 1
            && !self.options.preprocessed
            && let Some(path) = self.options.forced_includes.get(self.file_table.forced)
        {
            self.file_table.forced += 1;
            self.open_named_on_command_line(path);
        }
    }

    fn open_named_on_command_line(&mut self, path: &Path) {
        let here = self.load(path).map(|file| Found { file, next_folder: 0, is_system: false });
        let header = HeaderName { path: path.to_owned(), angled: false };
        match here.or_else(|| self.search(&header, false, Self::load)) {
            Some(found) => self.open(found, Loc::NONE),
            None => self.not_found(&header, false, Loc::NONE),
        }
    }

    /// Runs `action` with `text`, which is from no file, as the line of a directive.
    pub(super) fn with_text(&mut self, origin: &str, text: &[u8], action: impl FnOnce(&mut Self)) {
        let text = Arc::new(Text::new(text.into(), false));
        if let Some(lexer) = self.lexer_for(origin.into(), text, Loc::NONE, false) {
            let outer = std::mem::replace(&mut self.lexer, lexer);
            action(self);
            self.lexer = outer;
        }
    }

    fn lexer_for(&mut self, name: Arc<str>, text: Arc<Text>, included_at: Loc, is_system: bool) -> Option<Lexer> {
        let spliced = text.spliced.clone();
        let start = self.cx.sources.add_file(name, text, included_at, is_system);
        if start.is_none() {
            self.cx.limit_passed(included_at, limits::SOURCE_POSITIONS, "bytes of source, macro expansions included");
        }
        Some(Lexer::new(spliced, start?, self.options.standard.edition >= Edition::C23))
    }

    fn load(&mut self, path: &Path) -> Option<usize> {
        let FileTable { files, by_path, .. } = &mut self.file_table;
        if let Some(&known) = by_path.get(path) {
            return known;
        }
        let standard = self.options.standard;
        let trigraphs = !standard.gnu && standard.edition < Edition::C23 && !self.options.preprocessed;
        let file = self.files.read(path).map(|bytes| {
            let text = Arc::new(Text::new(bytes, trigraphs));
            files.push(File { path: path.to_owned(), text, guard: None, once: false });
            files.len() - 1
        });
        by_path.insert(path.to_owned(), file);
        file
    }

    /// One file can have many paths, so `#pragma once` goes by its contents and, as in gcc, its time. An earlier
    /// release went by its name in place of the time.
    fn is_same_file(&self, one: &File, other: &File) -> bool {
        if one.text.shown != other.text.shown {
            return false;
        }
        match (self.files.modified(&one.path), self.files.modified(&other.path)) {
            (Some(first), Some(second)) if !self.options.lenient => first == second,
            _ => one.path.file_name() == other.path.file_name(),
        }
    }

    fn open(&mut self, found: Found<usize>, included_at: Loc) {
        let files = &self.file_table.files;
        let file @ File { path, text, guard, .. } = &files[found.file];
        let is_spent = files.iter().any(|other| other.once && self.is_same_file(file, other));
        let (name, text, guard) = (path.to_string_lossy().into(), text.clone(), *guard);
        if is_spent || guard.is_some_and(|guard| self.is_defined(guard)) {
            return;
        }
        self.inclusions += 1;
        if self.inclusions > limits::INCLUSIONS {
            return self.cx.limit_passed(included_at, limits::INCLUSIONS, "inclusions of files");
        }
        if self.open_files.len() == limits::INCLUDE_DEPTH {
            return self.cx.limit_passed(included_at, limits::INCLUDE_DEPTH, "files that include one another");
        }
        let is_system = found.is_system || self.cx.sources.is_system(included_at);
        if let Some(lexer) = self.lexer_for(name, text, included_at, is_system) {
            let first_token = lexer.clone().next(&mut self.cx.names, false).loc;
            let outer_lexer = std::mem::replace(&mut self.lexer, lexer);
            let outer_conditionals = self.conditionals.len();
            self.open_files.push(OpenFile { found, outer_lexer, outer_conditionals, first_token });
        }
    }

    /// Leaves a file at its end. Returns false for the main file, which stays open.
    pub(super) fn close_file(&mut self) -> bool {
        let is_included = self.leave_file();
        if is_included {
            self.open_forced_include();
        }
        is_included
    }

    fn leave_file(&mut self) -> bool {
        let outer = self.open_files.last().map_or(0, |file| file.outer_conditionals);
        if let Some(conditional) = self.conditionals.split_off(outer).last() {
            self.stop(conditional.loc, "this conditional has no `#endif`");
        }
        let is_included = self.open_files.len() > 1;
        if let Some(file) = self.open_files.pop_if(|_| is_included) {
            self.lexer = file.outer_lexer;
        }
        is_included
    }

    pub(super) fn note_once(&mut self) {
        if let Some(open) = self.open_files.last() {
            self.file_table.files[open.found.file].once = true;
        }
    }

    /// Called at the `#endif` of an `#ifndef guard` that starts the file.
    pub(super) fn note_guard_if_file_ends(&mut self, guard: Name) {
        self.lexer.skip_line();
        if let Some(open) = self.open_files.last()
            && self.lexer.clone().next(&mut self.cx.names, false).kind == TokenKind::End
        {
            self.file_table.files[open.found.file].guard = Some(guard);
        }
    }

    /// The path of the main file.
    pub(super) fn base_file(&self) -> String {
        self.file_table.files.first().map(|file| file.path.display().to_string()).unwrap_or_default()
    }

    /// Tries `probe` on each place where `header` may be.
    fn search<T>(
        &mut self,
        header: &HeaderName,
        is_next: bool,
        probe: impl Fn(&mut Self, &Path) -> Option<T>,
    ) -> Option<Found<T>> {
        let options = self.options;
        let current = self.open_files.last()?.found;
        if header.path.is_absolute() || !header.angled && !is_next {
            let folder = self.file_table.files[current.file].path.parent().unwrap_or(Path::new(""));
            let path = join(folder, &header.path, current.is_system);
            if let Some(file) = probe(self, &path) {
                return Some(Found { file, next_folder: current.next_folder, is_system: current.is_system });
            }
        }
        let first = if header.angled { options.quote_dirs.len() } else { 0 };
        let first = if is_next { first.max(current.next_folder) } else { first };
        let system_folders = options.system_dirs.iter().chain(&options.after_dirs);
        let folders = options.quote_dirs.iter().chain(&options.include_dirs).chain(system_folders);
        folders.enumerate().skip(first).find_map(|(index, folder)| {
            let is_system = index >= options.quote_dirs.len() + options.include_dirs.len();
            let file = probe(self, &join(folder, &header.path, false))?;
            Some(Found { file, next_folder: index + 1, is_system })
        })
    }

    fn not_found(&mut self, header: &HeaderName, is_next: bool, loc: Loc) {
        if let Some(Found { file: problem, .. }) = self.search(header, is_next, |this, path| this.files.problem(path)) {
            let message = format!("cannot read `{}`: {problem}", header.path.display());
            return self.cx.fatal(Diagnostic::error(loc, message));
        }
        let is_on_host = self.files.peek(&Path::new(absent_headers::HOST_HEADERS).join(&header.path)).is_some();
        self.cx.fatal(absent_headers::explain(&header.path.to_string_lossy(), header.angled, is_on_host, loc));
    }

    /// The header name that starts `tokens`, which are expanded, and the tokens after it.
    fn header_name<'t>(&mut self, tokens: &'t [Token], loc: Loc) -> Option<(HeaderName, &'t [Token])> {
        let close = tokens.iter().position(|token| token.kind == TokenKind::Greater);
        match (tokens.first().map(|&first| self.spelling(first)), close) {
            (Some([b'"', name @ .., b'"']), _) => Some((HeaderName::new(name, false), &tokens[1..])),
            (Some(b"<"), Some(close)) => {
                Some((HeaderName::new(&self.text_of(&tokens[1..close]), true), &tokens[close + 1..]))
            }
            _ => {
                self.stop(loc, "expected a file name, as \"name\" or <name>");
                None
            }
        }
    }

    /// The header name of a directive, and the rest of its line.
    fn header_name_line(&mut self, loc: Loc) -> Option<(HeaderName, Vec<Token>)> {
        let angled = self.lexer.angled_header_name();
        let line = self.expanded_rest_of_line();
        match angled {
            Some(name) => Some((HeaderName::new(&name, true), line)),
            None => self.header_name(&line, loc).map(|(header, rest)| (header, rest.to_vec())),
        }
    }

    /// `# include header-name`
    pub(super) fn include(&mut self, loc: Loc, is_next: bool) {
        let Some((header, rest)) = self.header_name_line(loc) else { return };
        self.warn_of_extra_token(Warning::Unnamed, rest.first());
        match self.search(&header, is_next, Self::load) {
            Some(found) => self.open(found, loc),
            None => self.not_found(&header, is_next, loc),
        }
    }

    /// The contents of the file that `operand`, from `__has_include` or its kin, names.
    pub(super) fn probe_header(&mut self, operand: &[Token], loc: Loc, is_next: bool) -> Option<Arc<[u8]>> {
        let (header, _) = self.header_name(operand, loc)?;
        self.search(&header, is_next, |this, path| this.files.read(path)).map(|found| found.file)
    }

    /// `# embed header-name (identifier ( tokens ))*`
    pub(super) fn embed(&mut self, loc: Loc) {
        let Some((header, line)) = self.header_name_line(loc) else { return };
        let Some(found) = self.search(&header, false, |this, path| this.files.read(path)) else {
            return self.not_found(&header, false, loc);
        };
        let mut bytes = &*found.file;
        let [mut prefix, mut suffix, mut if_empty]: [&[Token]; 3] = [&[]; 3];
        let mut rest = &line[..];
        while let [name, after @ ..] = rest {
            match (self.cx.names.text(name.name).trim_matches('_'), parenthesized(after)) {
                ("prefix", Some(tokens)) => prefix = tokens,
                ("suffix", Some(tokens)) => suffix = tokens,
                ("if_empty", Some(tokens)) => if_empty = tokens,
                ("limit", Some(tokens)) => {
                    bytes = &bytes[..bytes.len().min(self.evaluate(tokens).unwrap_or(0) as usize)]
                }
                _ => return self.stop(name.loc, "`#embed` takes `limit`, `prefix`, `suffix` and `if_empty`"),
            }
            rest = &after[parenthesized(after).map_or(0, <[Token]>::len) + 2..];
        }
        if bytes.is_empty() {
            return self.pending.extend(if_empty.iter().rev());
        }
        if bytes.len() > limits::INITIALIZER_ITEMS {
            return self.cx.limit_passed(loc, limits::INITIALIZER_ITEMS, "bytes in an embedded file");
        }
        let numbers: [Token; 256] =
            std::array::from_fn(|n| self.make_token(TokenKind::Number, n.to_string().as_bytes(), loc));
        let comma = Token::new(TokenKind::Comma, Name::EMPTY, loc);
        self.pending.extend(suffix.iter().rev());
        self.pending.extend(bytes.iter().rev().flat_map(|&byte| [comma, numbers[usize::from(byte)]]).skip(1));
        self.pending.extend(prefix.iter().rev());
    }
}

impl HeaderName {
    fn new(name: &[u8], angled: bool) -> Self {
        Self { path: String::from_utf8_lossy(name).into_owned().into(), angled }
    }
}

/// `folder/name`. In a system folder, which may exist only in the driver, leading `..`s are resolved by name.
fn join(folder: &Path, name: &Path, is_system: bool) -> PathBuf {
    let mut path = folder.to_owned();
    for component in name.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if is_system && path.file_name().is_some() => _ = path.pop(),
            _ => path.push(component),
        }
    }
    path
}
