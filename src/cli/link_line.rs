//! The inputs and libraries of a command line in their order, each with what the flags before it say.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, Args, Command, FromArgMatches, ValueEnum, value_parser};
use tandem_driver::files::{read_file, starts_with};
use tandem_driver::objects::{self, Contents};
use tandem_driver::{InputMode, Language};

/// The libraries that the C library stands in for.
const BUILT_IN: [&str; 10] = ["c", "m", "dl", "rt", "pthread", "util", "gcc", "gcc_s", "gcc_eh", "atomic"];

/// The names by which clap knows the files, the `-l` options and the switches.
pub const FILES: &str = "inputs";
pub const LIBRARIES: &str = "libraries";
const SWITCHES: &str = "mode";

/// A flag that holds for the inputs after it.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Switch {
    ByName,
    C,
    CppOutput,
    Assembler,
    AssemblerWithCpp,
    WholeArchive,
    NoWholeArchive,
    AsNeeded,
    NoAsNeeded,
    Static,
    Dynamic,
    /// This one also holds for those before it.
    OnlyStatic,
    Push,
    Pop,
}

#[derive(Clone, Copy, Default)]
struct State {
    mode: InputMode,
    is_static: bool,
}

#[derive(Clone)]
enum Item {
    /// The index of a file among those named.
    File(usize),
    Library(String),
}

/// clap keeps no order between options, so this is read from the places of their values. It must be read before the
/// options that take those values away.
#[derive(Default)]
pub struct LinkLine {
    items: Vec<(Item, State)>,
}

impl FromArgMatches for LinkLine {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let places = |name| matches.indices_of(name).into_iter().flatten();
        let libraries = matches.get_many::<String>(LIBRARIES).into_iter().flatten().cloned().map(Item::Library);
        let mut items: Vec<(usize, Item)> = places(FILES).zip((0..).map(Item::File)).collect();
        items.extend(places(LIBRARIES).zip(libraries));
        items.sort_by_key(|&(place, _)| place);

        let switches: Vec<Switch> = matches.get_many(SWITCHES).into_iter().flatten().copied().collect();
        let mut state = State { is_static: switches.contains(&Switch::OnlyStatic), ..State::default() };
        let mut saved = Vec::new();
        let mut switches = places(SWITCHES).zip(switches).peekable();
        let mut line = Self::default();
        for (place, item) in items {
            while let Some((_, switch)) = switches.next_if(|&(switch_place, _)| switch_place < place) {
                state.obey(switch, &mut saved);
            }
            line.items.push((item, state));
        }
        // A program has the name of its first file.
        let first_file = line.items.iter().position(|(item, _)| matches!(item, Item::File(_)));
        if let Some(first_file) = first_file {
            line.items[..=first_file].rotate_right(1);
        }
        Ok(line)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|line| *self = line)
    }
}

impl Args for LinkLine {
    fn augment_args(command: Command) -> Command {
        let switches = Arg::new(SWITCHES).long(SWITCHES).hide(true).action(ArgAction::Append);
        command.arg(switches.value_parser(value_parser!(Switch)))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl State {
    fn obey(&mut self, switch: Switch, saved: &mut Vec<Self>) {
        match switch {
            Switch::ByName => self.mode.language = None,
            Switch::C => self.mode.language = Some(Language::C),
            Switch::CppOutput => self.mode.language = Some(Language::Preprocessed),
            Switch::Assembler => self.mode.language = Some(Language::Assembly),
            Switch::AssemblerWithCpp => self.mode.language = Some(Language::AssemblyWithMacros),
            Switch::WholeArchive => self.mode.is_whole = true,
            Switch::NoWholeArchive => self.mode.is_whole = false,
            Switch::AsNeeded => self.mode.is_as_needed = true,
            Switch::NoAsNeeded => self.mode.is_as_needed = false,
            Switch::Static | Switch::OnlyStatic => self.is_static = true,
            Switch::Dynamic => self.is_static = false,
            Switch::Push => saved.push(*self),
            Switch::Pop => {
                let language = self.mode.language;
                *self = saved.pop().unwrap_or(*self);
                self.mode.language = language;
            }
        }
    }
}

impl LinkLine {
    /// Puts the libraries after all files, as the release that wrote version 1 did.
    pub fn move_libraries_last(&mut self) {
        self.items.sort_by_key(|(item, _)| matches!(item, Item::Library(_)));
    }

    /// The paths to link. `files` are those named, and `folders` those of `-L`.
    pub fn paths(&self, files: &[PathBuf], folders: &[PathBuf]) -> Vec<(PathBuf, InputMode)> {
        let with_path = |(item, state): &(Item, State)| {
            let path = match item {
                Item::File(index) => files.get(*index).filter(|path| !is_hosts_copy_of_built_in(path)).cloned(),
                Item::Library(name) => find_library(name, state.is_static, folders),
            };
            Some((path?, state.mode))
        };
        self.items.iter().filter_map(with_path).collect()
    }

    /// The first library that is neither in one of the folders nor part of the C library.
    pub fn missing_library(&self, folders: &[PathBuf]) -> Option<&str> {
        self.items.iter().find_map(|(item, state)| {
            let Item::Library(name) = item else { return None };
            let is_there = BUILT_IN.contains(&name.as_str()) || find_library(name, state.is_static, folders).is_some();
            (!is_there).then_some(name.as_str())
        })
    }
}

/// What a file holds, if `tandem cc` can have made it. A thin archive's members are not looked at.
pub fn linkable_contents(path: &Path) -> Option<Contents> {
    if starts_with(path, &object::archive::THIN_MAGIC) {
        return Some(Contents::Archive(Vec::new()));
    }
    let contents = objects::read(&read_file(path).ok()?, &|_| Err(String::new())).ok()?;
    Some(contents).filter(|contents| !matches!(contents, Contents::Source))
}

/// A build system may find the host's `libm.so` or its kin, and name that in place of `-lm`.
fn is_hosts_copy_of_built_in(path: &Path) -> bool {
    let file = path.file_name().and_then(|file| file.to_str()?.strip_prefix("lib")?.split_once('.'));
    let is_library = |ending: &str| ending == "a" || ending == "so" || ending.starts_with("so.");
    file.is_some_and(|(name, ending)| BUILT_IN.contains(&name) && is_library(ending))
        && path.is_file()
        && linkable_contents(path).is_none()
}

fn find_library(name: &str, is_static: bool, folders: &[PathBuf]) -> Option<PathBuf> {
    let is_usable = |path: &PathBuf| path.is_file() && !is_hosts_copy_of_built_in(path);
    folders.iter().find_map(|folder| {
        if let Some(file) = name.strip_prefix(':') {
            return Some(folder.join(file)).filter(is_usable);
        }
        let archive = Some(folder.join(format!("lib{name}.a"))).filter(is_usable);
        let shared = Some(folder.join(format!("lib{name}.so"))).filter(is_usable);
        // In version 1, `-shared` made an object file, and that came after the archive.
        match shared.as_deref().and_then(linkable_contents) {
            Some(Contents::Library(_)) if is_static => archive,
            Some(Contents::Library(_)) => shared,
            _ => archive.or(shared),
        }
    })
}
