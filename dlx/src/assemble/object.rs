//! A source as a unit for the linker, so that it joins a C program.
//!
//! Its code is one function, which the generator encodes once addresses are known. A label that is used from outside
//! the code is a further function that jumps to it. Its data is one object, and each label there is an alias.

use std::sync::Arc;

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;
use tandem_midend::cminor::Assembly;
use tandem_midend::csharpminor::{Definition, Function, Home, Linkage, Object, Relocation, Symbol, SymbolId, Unit};
use tandem_midend::sources::Loc;
use tandem_midend::value::Type;

use super::expression::Expr;
use super::{AssemblyError, Piece, Problem, Section, Source};

struct Builder<'a> {
    source: &'a Source,
    symbols: PrimaryMap<SymbolId, Symbol>,
    named: FxHashMap<&'a str, SymbolId>,
    /// By `Section`.
    sections: [SymbolId; 3],
}

pub fn unit(source: &Source) -> Result<Unit, AssemblyError> {
    let mut symbols = PrimaryMap::new();
    let symbol = |name| Symbol {
        name,
        loc: Loc::default(),
        linkage: Linkage::Internal,
        definition: Definition::Elsewhere(None),
    };
    let sections = ["", ".rodata", ".data"].map(|section| symbols.push(symbol(format!("{}{section}", source.name))));
    let mut builder = Builder { source, symbols, named: FxHashMap::default(), sections };
    for (name, at) in &source.exports {
        source.labels.get(name).ok_or_else(|| source.error((*at, format!("`{name}` is not defined here"))))?;
        let id = builder.symbol(name);
        builder.symbols[id].linkage = Linkage::External;
    }
    for section in [Section::Constants, Section::Data] {
        builder.symbols[sections[section as usize]].definition = Definition::Object(builder.object(section)?);
    }
    let operands = source.pieces.iter().filter(|placed| placed.section == Section::Text).filter_map(|placed| {
        match &placed.piece {
            Piece::Inst(_, _, Some(expr)) | Piece::Number(_, expr) => Some(expr),
            _ => None,
        }
    });
    let mut names: Vec<&str> = operands.flat_map(Expr::symbols).filter(|name| source.entry(name).is_none()).collect();
    names.sort_unstable();
    names.dedup();
    let used: Vec<SymbolId> = names.iter().map(|name| builder.symbol(name)).collect();
    let file =
        Assembly::File { text: source.text.as_str().into(), symbols: names.into_iter().map(str::to_owned).collect() };
    builder.symbols[sections[0]].definition =
        Definition::Function(Box::new(Function::of_assembly(file, Loc::default(), &used)));
    Ok(Unit { symbols: builder.symbols, sources: Arc::default(), home: Home::default() })
}

impl<'a> Builder<'a> {
    fn symbol(&mut self, name: &'a str) -> SymbolId {
        *self.named.entry(name).or_insert_with(|| {
            let (linkage, definition) = match self.source.labels.get(name) {
                None => (Linkage::External, Definition::Elsewhere(None)),
                Some(&(Section::Text, offset)) => {
                    let entry = Function::of_assembly(Assembly::Entry(offset), Loc::default(), &self.sections[..1]);
                    (Linkage::Internal, Definition::Function(Box::new(entry)))
                }
                Some(&(section, offset)) => {
                    (Linkage::Internal, Definition::Alias(self.sections[section as usize], offset))
                }
            };
            self.symbols.push(Symbol { name: name.to_owned(), loc: Loc::default(), linkage, definition })
        })
    }

    /// A number, and the symbol whose address is still to be added to it.
    fn relative(&self, expr: &'a Expr) -> Result<(i64, Option<&'a str>), Problem> {
        const FAR: u32 = 0x1234_5670;
        let local = |name: &str| self.source.labels.get(name).filter(|place| place.0 != Section::Text);
        let moved = |chosen: Option<&str>| {
            let moves = |name: &str| {
                chosen.is_some_and(|chosen| {
                    chosen == name || local(chosen).zip(local(name)).is_some_and(|(x, y)| x.0 == y.0)
                })
            };
            expr.evaluate(&|name| Some(local(name).map_or(0, |place| place.1) + if moves(name) { FAR } else { 0 }))
        };
        let (fixed, mut symbol) = (moved(None)?, None);
        for name in expr.symbols() {
            match moved(Some(name))?.wrapping_sub(fixed) {
                0 => {}
                change
                    if change == i64::from(FAR)
                        && symbol.is_none_or(|first| local(first).and(local(name)).is_some()) =>
                {
                    symbol = Some(name)
                }
                _ => return Err((expr.at, "data can hold only an address plus a number".into())),
            }
        }
        Ok((fixed.wrapping_sub(symbol.and_then(local).map_or(0, |place| place.1.into())), symbol))
    }

    fn object(&mut self, section: Section) -> Result<Object, AssemblyError> {
        let (source, mut relocations, mut values) = (self.source, Vec::new(), Vec::new());
        for placed in source.pieces.iter().filter(|placed| placed.section == section) {
            let Piece::Number(size, expr) = &placed.piece else { continue };
            let (number, symbol) = self.relative(expr).map_err(|problem| source.error(problem))?;
            if symbol.is_some() && *size != 4 {
                return Err(source.error((expr.at, "an address needs a whole word".into())));
            }
            relocations.extend(symbol.map(|name| Relocation {
                offset: placed.offset,
                ty: Type::ADDRESS,
                symbol: self.symbol(name),
                addend: number as u64,
            }));
            values.push(number);
        }
        let mut values = values.into_iter();
        let bytes = source.encode(section, 0, &mut |_| Ok(values.next().unwrap_or(0)))?;
        Ok(Object {
            size: source.sizes[section as usize],
            align: 16,
            constant: section == Section::Constants,
            thread_local: false,
            bytes,
            relocations,
        })
    }
}
