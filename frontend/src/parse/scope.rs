//! Scopes. Each name points straight at its innermost binding, and leaving a scope undoes what it bound.

use cranelift_entity::SecondaryMap;

use super::{Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::names::Name;
use crate::source::Loc;
use crate::typed::{GlobalId, LabelId, LocalId};
use crate::types::Type;

/// The keywords that an unknown name may be a misspelling of.
const KEYWORDS: &str = "break case char const continue default double else enum extern float for goto int long return \
    short signed sizeof static struct switch typedef union unsigned void volatile while";

pub(super) const EARLIER: &str = "the earlier declaration is here";

/// What a name stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Symbol {
    Local(LocalId),
    Global(GlobalId),
    Typedef(Type),
    Enumerator(u64, Type),
    /// A name that was not declared, or whose declaration had an error. That has been reported.
    Unknown,
    Tag(Type),
    /// Declared with `__label__`.
    Label(LabelId),
}

#[derive(Clone, Copy)]
pub(super) enum Namespace {
    Ordinary,
    Tags,
    Labels,
}

impl Symbol {
    fn namespace(self) -> usize {
        (match self {
            Self::Tag(_) => Namespace::Tags,
            Self::Label(_) => Namespace::Labels,
            _ => Namespace::Ordinary,
        }) as usize
    }
}

#[derive(Clone, Copy)]
pub(super) struct Binding {
    pub name: Name,
    pub symbol: Symbol,
    pub loc: Loc,
    /// The number of the binding that this one hides.
    hidden: u32,
}

#[derive(Default)]
pub(super) struct Scopes {
    /// Bindings are numbered from 1.
    bindings: Vec<Binding>,
    innermost: SecondaryMap<Name, [u32; 3]>,
    /// For each scope inside the file's, the bindings outside it.
    starts: Vec<usize>,
}

impl Scopes {
    pub fn is_file_scope(&self) -> bool {
        self.starts.is_empty()
    }

    #[inline]
    pub fn find(&self, name: Name, namespace: Namespace) -> Option<&Binding> {
        self.bindings.get((self.innermost[name][namespace as usize] as usize).wrapping_sub(1))
    }

    #[inline]
    pub fn ordinary(&self, name: Name) -> Option<Symbol> {
        self.find(name, Namespace::Ordinary).map(|binding| binding.symbol)
    }

    /// The binding that the innermost scope itself has for `name`.
    pub fn find_here(&self, name: Name, namespace: Namespace) -> Option<Binding> {
        let is_here = self.innermost[name][namespace as usize] as usize > self.start();
        self.find(name, namespace).copied().filter(|binding| is_here && binding.symbol != Symbol::Unknown)
    }

    /// The bindings of the innermost scope.
    pub fn here(&self) -> &[Binding] {
        &self.bindings[self.start()..]
    }

    pub fn bind(&mut self, name: Name, symbol: Symbol, loc: Loc) {
        let hidden = std::mem::replace(&mut self.innermost[name][symbol.namespace()], self.bindings.len() as u32 + 1);
        self.bindings.push(Binding { name, symbol, loc, hidden });
    }

    fn start(&self) -> usize {
        self.starts.last().copied().unwrap_or(0)
    }

    fn leave(&mut self) {
        for binding in self.bindings.drain(self.start()..).rev() {
            self.innermost[binding.name][binding.symbol.namespace()] = binding.hidden;
        }
        self.starts.pop();
    }
}

impl Parser<'_> {
    /// Reads `rule` in a new scope.
    pub(super) fn scoped<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let guarded = self.function.as_ref().map_or(0, |function| function.guarded.len());
        let barriers = self.barriers.depth();
        self.scopes.starts.push(self.scopes.bindings.len());
        let result = self.nested(rule);
        self.scopes.leave();
        self.barriers.lower_to(barriers);
        if let Some(function) = &mut self.function {
            function.guarded.truncate(guarded);
        }
        result
    }

    /// Binds an ordinary identifier, which this scope must not have bound to anything else.
    pub(super) fn declare(&mut self, name: Name, symbol: Symbol, loc: Loc) {
        if let Some(earlier) = self.scopes.find_here(name, Namespace::Ordinary) {
            match (earlier.symbol, symbol) {
                (Symbol::Global(a), Symbol::Global(b)) if a == b => return,
                (Symbol::Typedef(Type::ERROR), _) => {}
                (Symbol::Typedef(a), Symbol::Typedef(b)) if self.types.compatible(a, b) => {
                    if !self.types.same(a, b) || self.types.is_variably_modified(a) {
                        let message = format!("`{}` is defined again, and not as one fixed type", self.text(name));
                        self.pp.cx.forbid(Diagnostic::error(loc, message).with_note(earlier.loc, EARLIER));
                    }
                }
                _ => {
                    self.clash(loc, format!("`{}` is already declared in this scope", self.text(name)), earlier.loc);
                    // Later uses may mean either.
                    let is_type = matches!((earlier.symbol, symbol), (Symbol::Typedef(_), Symbol::Typedef(_)));
                    let either = if is_type { Symbol::Typedef(Type::ERROR) } else { Symbol::Unknown };
                    return self.scopes.bind(name, either, loc);
                }
            }
        }
        self.scopes.bind(name, symbol, loc);
    }

    /// Reports an error about a declaration that disagrees with the one at `earlier`.
    #[cold]
    pub(super) fn clash(&mut self, loc: Loc, message: String, earlier: Loc) {
        self.pp.cx.report(Diagnostic::error(loc, message).with_note(earlier, EARLIER));
    }

    /// Adds to `diagnostic` the visible name most like `name`, among the type names or among the others.
    pub(super) fn suggest_visible(&self, diagnostic: Diagnostic, name: Name, wants_type: bool) -> Diagnostic {
        let candidates = self.scopes.bindings.iter().rev().filter(|binding| match binding.symbol {
            Symbol::Typedef(_) => wants_type,
            Symbol::Local(_) | Symbol::Global(_) | Symbol::Enumerator(..) => !wants_type,
            _ => false,
        });
        let names = candidates.map(|binding| self.pp.cx.names.text(binding.name));
        diagnostic.with_suggestion(&self.text(name), names.chain(KEYWORDS.split(' ').map(Into::into)))
    }

    /// Adds to `diagnostic` the candidate most like `name`, if one is close.
    pub(super) fn suggest(
        &self,
        diagnostic: Diagnostic,
        name: Name,
        candidates: impl Iterator<Item = Name>,
    ) -> Diagnostic {
        diagnostic.with_suggestion(&self.text(name), candidates.map(|candidate| self.pp.cx.names.text(candidate)))
    }
}
