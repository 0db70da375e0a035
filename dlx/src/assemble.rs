//! The assembler. It takes the syntax of the course tools, and finds instructions in the machine's own table.
//!
//! A source is parsed once, and then encoded when its addresses and those of the symbols that it uses are known.

mod cursor;
mod expression;
mod object;
mod parse;
mod program;

use rustc_hash::FxHashMap;
use tandem_midend::address_map::ByteOrder;

use self::expression::Expr;
pub use self::object::unit;
pub use self::program::standalone;
use crate::core::Core;
use crate::image::{SourceLine, Symbol};
use crate::isa::{Inst, Op};
use crate::machine::Row;

#[derive(Debug, thiserror::Error)]
#[error("{message}\n --> {file}:{line}:{column}\n  |\n  | {text}\n  | {:>column$}", "^")]
pub struct AssemblyError {
    file: String,
    line: u32,
    column: usize,
    text: String,
    message: String,
}

impl AssemblyError {
    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.message
    }
}

/// A message, and the offset in the source of what it is about.
type Problem = (usize, String);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Section {
    Text,
    Constants,
    Data,
}

enum Piece {
    /// Two rows may have one operation, so the one that was named is kept.
    Inst(&'static Row, Inst, Option<Expr>),
    /// An integer of so many bytes.
    Number(u32, Expr),
    Bytes(Vec<u8>),
}

struct Placed {
    section: Section,
    offset: u32,
    /// Where it starts in the source.
    at: usize,
    piece: Piece,
}

/// What only the text of a whole image has.
#[derive(Default)]
struct Annotations {
    manifest: Option<(usize, Vec<u8>)>,
    functions: Vec<Symbol>,
    globals: Vec<Symbol>,
    files: Vec<String>,
    lines: Vec<SourceLine>,
}

pub struct Source {
    core: Core,
    name: String,
    text: String,
    pieces: Vec<Placed>,
    labels: FxHashMap<String, (Section, u32)>,
    /// The names that `.global` gives, with their offsets in the source.
    exports: Vec<(String, usize)>,
    /// By `Section`.
    sizes: [u32; 3],
    /// The address that a section's first directive asks for.
    origins: [Option<u32>; 3],
    annotations: Annotations,
}

impl Source {
    pub fn parse(core: Core, name: &str, text: &str) -> Result<Self, AssemblyError> {
        let text = text.trim_start_matches('\u{FEFF}');
        let (pieces, labels, exports, sizes, origins, annotations) = Default::default();
        let mut source = Self {
            core,
            name: name.to_owned(),
            text: text.to_owned(),
            pieces,
            labels,
            exports,
            sizes,
            origins,
            annotations,
        };
        match parse::parse(&mut source, text) {
            Ok(()) => Ok(source),
            Err(problem) => Err(source.error(problem)),
        }
    }

    fn error(&self, (at, message): Problem) -> AssemblyError {
        let (before, after) = self.text.split_at(self.text.floor_char_boundary(at));
        let start = before.rsplit('\n').next().unwrap_or_default();
        let text = format!("{start}{}", after.lines().next().unwrap_or_default()).replace(char::is_control, " ");
        let (line, column) = (before.matches('\n').count() as u32 + 1, start.chars().count().min(1000) + 1);
        AssemblyError { file: self.name.clone(), line, column, text, message }
    }

    pub fn text_size(&self) -> u32 {
        self.sizes[Section::Text as usize].next_multiple_of(4)
    }

    /// The offset of a label in the code.
    pub fn entry(&self, label: &str) -> Option<u32> {
        self.labels.get(label).filter(|place| place.0 == Section::Text).map(|place| place.1)
    }

    pub fn instructions(&self) -> impl Iterator<Item = Inst> {
        self.pieces
            .iter()
            .filter_map(|placed| if let Piece::Inst(_, inst, _) = placed.piece { Some(inst) } else { None })
    }

    /// The line of the source that each instruction is on, by its offset.
    pub fn lines(&self) -> impl Iterator<Item = (u32, u32)> {
        let code = self.pieces.iter().filter(|placed| placed.section == Section::Text);
        code.scan((0, 1), |(seen, line), placed| {
            *line += self.text[*seen..placed.at].matches('\n').count() as u32;
            *seen = placed.at;
            Some((placed.offset, *line))
        })
    }

    /// The code, for this address. `outside` gives the symbols that are not labels in it.
    pub fn words(&self, start: u32, outside: &dyn Fn(&str) -> Option<u32>) -> Result<Vec<u32>, AssemblyError> {
        let symbol = |name: &str| self.entry(name).map(|offset| start.wrapping_add(offset)).or_else(|| outside(name));
        let mut bytes = self.encode(Section::Text, start, &mut |expr| expr.evaluate(&symbol))?;
        bytes.resize(self.text_size() as usize, 0);
        Ok(bytes.chunks(4).map(|word| self.core.machine.byte_order().read(word) as u32).collect())
    }

    fn encode(
        &self,
        section: Section,
        start: u32,
        value: &mut dyn FnMut(&Expr) -> Result<i64, Problem>,
    ) -> Result<Vec<u8>, AssemblyError> {
        let mut bytes = Vec::new();
        for placed in self.pieces.iter().filter(|placed| placed.section == section) {
            bytes.resize(placed.offset as usize, 0);
            let number = match &placed.piece {
                Piece::Bytes(given) => {
                    bytes.extend(given);
                    continue;
                }
                Piece::Number(size, expr) => value(expr).and_then(|number| {
                    let range = -(1 << (8 * size - 1))..=(1 << (8 * size)) - 1;
                    Ok((within(number, range, expr.at)? as u32, *size))
                }),
                Piece::Inst(row, inst, expr) => {
                    let operand = expr.as_ref().map(|expr| value(expr).map(|number| (number, expr.at))).transpose();
                    operand
                        .and_then(|operand| instruction(row, *inst, operand, start.wrapping_add(placed.offset)))
                        .map(|word| (word, 4))
                }
            };
            let (number, size) = number.map_err(|problem| self.error(problem))?;
            match self.core.machine.byte_order() {
                ByteOrder::Little => bytes.extend(&number.to_le_bytes()[..size as usize]),
                ByteOrder::Big => bytes.extend(&number.to_be_bytes()[4 - size as usize..]),
            }
        }
        Ok(bytes)
    }
}

fn instruction(row: &Row, inst: Inst, operand: Option<(i64, usize)>, address: u32) -> Result<u32, Problem> {
    let ((mut number, at), range) = (operand.unwrap_or_default(), row.immediates());
    if matches!(inst.op, Op::Jump { .. } | Op::Branch(_) | Op::BranchFlag(_)) {
        number = number.wrapping_sub(i64::from(address) + 4);
    }
    let imm = within(number, (*range.start()).into()..=(*range.end()).into(), at)? as i32;
    Ok(row.encode(Inst { imm, ..inst }))
}

fn within(number: i64, range: std::ops::RangeInclusive<i64>, at: usize) -> Result<i64, Problem> {
    let problem = || (at, format!("{number} is out of range: this field holds {} to {}", range.start(), range.end()));
    Some(number).filter(|number| range.contains(number)).ok_or_else(problem)
}
