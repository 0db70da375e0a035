//! The preprocessor. It is a stream: its user pulls one token at a time, and only macro arguments are buffered.
//!
//! Tokens that are waiting to be read again, the results of expansions above all, lie reversed on one stack. An
//! `EndOfMacro` token under each expansion enables its macro again, and an `End` token under an argument or a
//! directive's line fences it off from what follows.

mod absent_headers;
mod condition;
mod define;
mod directive;
mod dynamic;
mod expand;
mod include;
mod lexer;
mod listing;
mod predefined;
mod print;

use std::path::Path;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use define::{Macro, MacroId};
use directive::Conditional;
use dynamic::Dynamic;
use include::{FileTable, OpenFile};
use lexer::Lexer;
use rustc_hash::FxHashMap;

use crate::context::Context;
use crate::diagnostic::Diagnostic;
use crate::names::Name;
use crate::options::{Files, Options};
use crate::source::Loc;
use crate::token::{Keyword, Token, TokenKind};
use crate::warnings::Warning;

/// What an identifier means to the preprocessor.
#[derive(Clone, Copy, Default)]
enum Meaning {
    /// Not looked up yet. Keywords and predefined macros are recognised at first sight, so a unit only pays for
    /// those that it uses.
    #[default]
    Unseen,
    Undefined,
    Macro(MacroId),
    Dynamic(Dynamic),
    /// A macro whose definition had an error.
    Broken,
    /// `__VA_ARGS__`, which means something only in the body of a variadic macro.
    Reserved,
}

const VA_ARGS: &[u8] = b"__VA_ARGS__";
const MISPLACED_VA_ARGS: &str = "`__VA_ARGS__` belongs in the body of a macro whose last parameter is `...`";

#[derive(Clone, Copy, Default)]
struct Word {
    meaning: Meaning,
    keyword: Option<Keyword>,
    /// Its expansion is being rescanned.
    disabled: bool,
}

pub(crate) struct Preprocessor<'a> {
    pub cx: Context,
    pub options: &'a Options,
    files: &'a dyn Files,
    file_table: FileTable,
    /// Reads the last of `open_files`.
    lexer: Lexer,
    open_files: Vec<OpenFile>,
    /// How many times a file has been opened.
    inclusions: usize,
    conditionals: Vec<Conditional>,
    words: SecondaryMap<Name, Word>,
    macros: PrimaryMap<MacroId, Macro>,
    macro_bodies: Vec<Token>,
    pushed_macros: FxHashMap<Name, Vec<Meaning>>,
    pending: Vec<Token>,
    spare_buffers: Vec<Vec<Token>>,
    /// The depth of macro arguments and of parentheses in `#if`.
    nesting: u32,
    /// The tokens that expansions have handled since one last came from a file.
    expansion_work: usize,
    counter: u32,
    /// With `-dD`, the `#define` and `#undef` lines that are still to be printed.
    macro_log: Option<Vec<u8>>,
}

impl<'a> Preprocessor<'a> {
    pub fn new(path: &Path, options: &'a Options, files: &'a dyn Files) -> Self {
        let mut preprocessor = Self {
            cx: Context::new(options),
            options,
            files,
            file_table: FileTable::default(),
            lexer: Lexer::new([].into(), Loc::NONE, false),
            open_files: Vec::new(),
            inclusions: 0,
            conditionals: Vec::new(),
            words: SecondaryMap::new(),
            macros: PrimaryMap::new(),
            macro_bodies: Vec::new(),
            pushed_macros: FxHashMap::default(),
            pending: Vec::new(),
            spare_buffers: Vec::new(),
            nesting: 0,
            expansion_work: 0,
            counter: 0,
            macro_log: None,
        };
        preprocessor.open_unit(path);
        preprocessor
    }

    /// The next token of the unit, with keywords told from identifiers.
    #[inline]
    pub fn next(&mut self) -> Token {
        let mut token = self.expanded_token();
        if token.kind == TokenKind::Identifier
            && let Some(keyword) = self.words[token.name].keyword
        {
            token.kind = TokenKind::Keyword(keyword);
        }
        token
    }

    /// The next token that is not the start of a macro's use.
    #[inline]
    fn expanded_token(&mut self) -> Token {
        loop {
            let token = self.raw_token();
            if token.kind != TokenKind::Identifier || token.painted {
                return token;
            }
            match self.meaning(token.name) {
                Meaning::Unseen | Meaning::Undefined => return token,
                Meaning::Macro(_) if self.words[token.name].disabled => return Token { painted: true, ..token },
                Meaning::Macro(id) if self.expand(id, token) => {}
                Meaning::Macro(_) => return token,
                Meaning::Dynamic(dynamic) => self.expand_dynamic(dynamic, token),
                Meaning::Broken => return Token { kind: TokenKind::Invalid, ..token },
                Meaning::Reserved => {
                    self.cx.warning(Warning::Unnamed, token.loc, MISPLACED_VA_ARGS);
                    return Token { painted: true, ..token };
                }
            }
        }
    }

    /// The next token, unexpanded. Directives before it are obeyed.
    #[inline]
    fn raw_token(&mut self) -> Token {
        loop {
            if self.cx.stopped {
                return Token::new(TokenKind::End, Name::EMPTY, Loc::NONE);
            }
            if let Some(token) = self.pending.pop() {
                if token.kind != TokenKind::EndOfMacro {
                    return token;
                }
                self.words[token.name].disabled = false;
                self.leave_space(token.after_space);
                continue;
            }
            self.expansion_work = 0;
            let token = self.lexer.next(&mut self.cx.names, false);
            match token.kind {
                TokenKind::Hash if token.starts_line => self.directive(token),
                TokenKind::OpenComment => self.stop(token.loc, "this comment is never closed"),
                TokenKind::End if self.close_file() => {}
                _ => return token,
            }
        }
    }

    /// Gives the next waiting token the white space, if any, of something before it that expanded to nothing.
    #[inline]
    fn leave_space(&mut self, has_space: bool) {
        if let Some(next) = self.pending.last_mut() {
            next.after_space |= has_space;
        }
    }

    /// Reports an error that leaves it unknown what text is meant to follow, and so ends the reading of the unit.
    #[cold]
    fn stop(&mut self, loc: Loc, message: impl Into<String>) {
        self.cx.fatal(Diagnostic::error(loc, message));
    }

    #[inline]
    fn meaning(&mut self, name: Name) -> Meaning {
        match self.words[name].meaning {
            Meaning::Unseen => self.first_meaning(name),
            meaning => meaning,
        }
    }

    fn first_meaning(&mut self, name: Name) -> Meaning {
        let spelling = self.cx.names.bytes(name);
        let keyword = Keyword::from_spelling(spelling, self.options.standard);
        self.words[name] = Word { meaning: Meaning::Undefined, keyword, disabled: false };
        if spelling.starts_with(b"_") && !self.options.preprocessed {
            let spelling = self.cx.names.text(name);
            if spelling.as_bytes() == VA_ARGS {
                self.words[name].meaning = Meaning::Reserved;
            } else if let Some(dynamic) = Dynamic::named(&spelling) {
                self.words[name].meaning = Meaning::Dynamic(dynamic);
            } else if let Some(definition) = predefined::definition(&spelling, self.options) {
                self.with_text("<built-in>", definition.as_bytes(), Self::define);
            }
        }
        self.words[name].meaning
    }

    fn set_meaning(&mut self, name: Name, meaning: Meaning) {
        self.meaning(name);
        self.words[name].meaning = meaning;
    }

    fn is_defined(&mut self, name: Name) -> bool {
        !matches!(self.meaning(name), Meaning::Undefined | Meaning::Reserved)
    }

    fn spelling(&self, token: Token) -> &[u8] {
        token.spelling(&self.cx.names)
    }

    /// The text of `tokens`, with one space wherever they had any between them.
    fn text_of(&self, tokens: &[Token]) -> Vec<u8> {
        let mut text = Vec::new();
        for &token in tokens {
            if token.after_space && !text.is_empty() {
                text.push(b' ');
            }
            text.extend_from_slice(self.spelling(token));
        }
        text
    }

    fn make_token(&mut self, kind: TokenKind, spelling: &[u8], loc: Loc) -> Token {
        Token::new(kind, self.cx.names.intern(spelling), loc)
    }

    /// Puts `tokens` before the input, followed by an `End` at `end`.
    fn push_fenced(&mut self, tokens: &[Token], end: Loc) {
        self.pending.push(Token::new(TokenKind::End, Name::EMPTY, end));
        self.pending.extend(tokens.iter().rev());
    }

    /// Appends to `output` the complete expansion of `tokens`, taken alone and without the white space before them.
    /// Returns whether it ends in white space, which a macro that expands to nothing can leave.
    fn expand_all(&mut self, tokens: &[Token], output: &mut Vec<Token>) -> bool {
        self.push_fenced(tokens, Loc::NONE);
        if let Some(first) = self.pending.last_mut() {
            first.after_space = false;
        }
        loop {
            let token = self.expanded_token();
            if token.kind == TokenKind::End {
                return token.after_space;
            }
            output.push(token);
        }
    }

    /// Runs `action` one level deeper, unless that passes the limit.
    fn nested<T: Default>(&mut self, loc: Loc, action: impl FnOnce(&mut Self) -> T) -> T {
        if self.nesting == crate::limits::NESTING {
            self.cx.limit_passed(loc, crate::limits::NESTING, "levels of nesting");
            return T::default();
        }
        self.nesting += 1;
        let result = action(self);
        self.nesting -= 1;
        result
    }
}
