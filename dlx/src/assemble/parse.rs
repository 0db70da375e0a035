//! Reads a source line by line, and gives each piece its offset in its section.

use rustc_hash::FxHashMap;
use tandem_midend::address_map::ByteOrder;

use super::cursor::Cursor;
use super::expression::Expr;
use super::{Piece, Placed, Problem, Section, Source, within};
use crate::elf::Manifest;
use crate::image::{SourceLine, Symbol};
use crate::isa::{Class, Inst, Op};
use crate::machine::{Field, Row};

const MAX_SECTION: u32 = 1 << 28;

struct Parser<'a> {
    source: &'a mut Source,
    rows: FxHashMap<&'static str, &'static Row>,
    section: Section,
    /// The labels that name whatever comes next, once that has been aligned.
    pending: Vec<(String, usize)>,
}

fn rows(source: &Source) -> FxHashMap<&'static str, &'static Row> {
    source.core.machine.rows().iter().map(|row| (row.mnemonic.as_str(), row)).collect()
}

pub fn parse(source: &mut Source, text: &str) -> Result<(), Problem> {
    let mut parser = Parser { rows: rows(source), source, section: Section::Text, pending: Vec::new() };
    let mut start = 0;
    for line in text.split_inclusive('\n') {
        let mut cursor = Cursor::new(line, start);
        parser.line(&mut cursor)?;
        if !cursor.is_at_end() {
            return cursor.expected("the end of the line");
        }
        start += line.len();
    }
    parser.reserve(0, 1, start).map(drop)
}

/// `list: item (, item)*`
fn list(cursor: &mut Cursor<'_>, mut item: impl FnMut(&mut Cursor<'_>) -> Result<(), Problem>) -> Result<(), Problem> {
    item(cursor)?;
    while cursor.eat(",") {
        item(cursor)?;
    }
    Ok(())
}

fn constant(cursor: &mut Cursor<'_>) -> Result<u32, Problem> {
    let expr = Expr::parse(cursor)?;
    Ok(within(expr.evaluate(&|_| None)?, 0..=u32::MAX.into(), expr.at)? as u32)
}

fn next_constant(cursor: &mut Cursor<'_>) -> Result<u32, Problem> {
    cursor.expect(",").and_then(|()| constant(cursor))
}

fn name(cursor: &mut Cursor<'_>) -> Result<String, Problem> {
    Ok(String::from_utf8_lossy(&cursor.string()?).into_owned())
}

impl Parser<'_> {
    /// `line: (name :)* (directive | instruction)?`
    fn line(&mut self, cursor: &mut Cursor<'_>) -> Result<(), Problem> {
        while !cursor.is_at_end() {
            let at = cursor.at();
            let Some(word) = cursor.word() else { return cursor.expected("a label, an instruction or a directive") };
            if !cursor.eat(":") {
                let word = word.to_ascii_lowercase();
                return if word.starts_with('.') {
                    self.directive(&word, cursor, at)
                } else {
                    self.instruction(&word, cursor, at)
                };
            }
            self.pending.push((word.to_owned(), at));
        }
        Ok(())
    }

    fn reserve(&mut self, size: u32, align: u32, at: usize) -> Result<u32, Problem> {
        let end = &mut self.source.sizes[self.section as usize];
        let offset = end.next_multiple_of(align);
        *end = offset
            .checked_add(size)
            .filter(|&end| end <= MAX_SECTION)
            .ok_or((at, "the section exceeds 256 MiB".to_owned()))?;
        for (label, at) in self.pending.drain(..) {
            if self.source.labels.insert(label.clone(), (self.section, offset)).is_some() {
                return Err((at, format!("`{label}` is defined twice")));
            }
        }
        Ok(offset)
    }

    fn place(&mut self, piece: Piece, size: u32, align: u32, at: usize) -> Result<(), Problem> {
        let offset = self.reserve(size, align, at)?;
        self.source.pieces.push(Placed { section: self.section, offset, at, piece });
        Ok(())
    }

    fn switch_to(&mut self, section: Section, cursor: &mut Cursor<'_>, at: usize) -> Result<(), Problem> {
        self.reserve(0, 1, at)?;
        self.section = section;
        if cursor.is_at_end() {
            return Ok(());
        }
        let (address, size) = (constant(cursor)?, self.source.sizes[section as usize]);
        let origin = &mut self.source.origins[section as usize];
        if size == 0 {
            *origin = Some(address);
        }
        let gap = origin.and_then(|origin| address.checked_sub(origin)?.checked_sub(size));
        self.reserve(
            gap.ok_or((at, "a section takes an address at its start, and after that only higher ones".to_owned()))?,
            1,
            at,
        )
        .map(drop)
    }

    fn directive(&mut self, directive: &str, cursor: &mut Cursor<'_>, at: usize) -> Result<(), Problem> {
        let here = self.source.sizes[Section::Text as usize];
        match directive {
            ".text" => self.switch_to(Section::Text, cursor, at),
            ".rodata" => self.switch_to(Section::Constants, cursor, at),
            ".data" => self.switch_to(Section::Data, cursor, at),
            // Portable files say so even where conditions leave nothing else of them. No stack here holds code.
            ".section" if cursor.eat(".note.GNU-stack") => {
                cursor.skip_to_end();
                Ok(())
            }
            ".align" => self.reserve(0, 1 << within(constant(cursor)?.into(), 0..=12, at)?, at).map(drop),
            ".space" => self.reserve(constant(cursor)?, 1, at).map(drop),
            ".byte" | ".half" | ".word" => {
                let size = [".byte", ".half"].iter().position(|&narrow| narrow == directive).map_or(4, |log| 1 << log);
                list(cursor, |cursor| self.place(Piece::Number(size, Expr::parse(cursor)?), size, size, at))
            }
            ".float" | ".double" => list(cursor, |cursor| {
                let number = cursor.float()?;
                let mut bytes = if directive == ".float" {
                    (number as f32).to_le_bytes().to_vec()
                } else {
                    number.to_le_bytes().to_vec()
                };
                if self.source.core.machine.byte_order() == ByteOrder::Big {
                    bytes.reverse();
                }
                let size = bytes.len() as u32;
                self.place(Piece::Bytes(bytes), size, size, at)
            }),
            ".ascii" | ".asciiz" => list(cursor, |cursor| {
                let mut bytes = cursor.string()?;
                bytes.extend((directive == ".asciiz").then_some(0));
                let size = bytes.len() as u32;
                self.place(Piece::Bytes(bytes), size, 1, at)
            }),
            ".global" | ".globl" => list(cursor, |cursor| {
                let (at, name) = (cursor.at(), cursor.word().map_or_else(|| cursor.expected("a label"), Ok)?);
                self.source.exports.push((name.to_owned(), at));
                Ok(())
            }),
            ".image" => {
                let json = cursor.string()?;
                self.source.core = Manifest::parse(&json)
                    .map_err(|problem| (at, format!("this is no image's description: {problem}")))?
                    .core;
                (self.source.annotations.manifest, self.rows) = (Some((at, json)), rows(self.source));
                Ok(())
            }
            _ => {
                let notes = &mut self.source.annotations;
                match directive {
                    ".function" => notes.functions.push(Symbol {
                        name: name(cursor)?,
                        address: here,
                        size: next_constant(cursor)?,
                    }),
                    ".object" => notes.globals.push(Symbol {
                        name: name(cursor)?,
                        address: next_constant(cursor)?,
                        size: next_constant(cursor)?,
                    }),
                    ".file" => notes.files.push(name(cursor)?),
                    ".loc" => {
                        let file = within(constant(cursor)?.into(), 0..=notes.files.len() as i64 - 1, at)? as u32;
                        notes.lines.push(SourceLine {
                            address: here / 4 * 4,
                            file,
                            line: next_constant(cursor)?,
                            column: next_constant(cursor)?,
                        });
                    }
                    _ => return Err((at, format!("unknown directive `{directive}`"))),
                }
                Ok(())
            }
        }
    }

    fn instruction(&mut self, mnemonic: &str, cursor: &mut Cursor<'_>, at: usize) -> Result<(), Problem> {
        let core = self.source.core;
        if self.section != Section::Text {
            return Err((at, "an instruction belongs after `.text`".into()));
        }
        if mnemonic == "nop" {
            return self.place(Piece::Bytes(vec![0; 4]), 4, 4, at);
        }
        let row = self.rows.get(mnemonic).filter(|row| core.has(row.op));
        let lacks =
            |mnemonic: &str| (at, format!("this `{}` core has no instruction `{mnemonic}`", core.machine.name()));
        let mut row = *row.ok_or_else(|| lacks(mnemonic))?;
        let (mut inst, mut operand) = (Inst::new(row.op, 0, 0, 0, 0), None);
        for (index, field) in row.syntax().into_iter().enumerate() {
            if index > 0 {
                cursor.expect(",")?;
            }
            match (field, inst.op) {
                // With a number in place of its last register, `add` means `addi`.
                (Field::Register(2), Op::Alu(alu))
                    if { *cursor }.register('r').is_none() && { *cursor }.register('f').is_none() =>
                {
                    let (op, name) = (Op::AluImm(alu), format!("{mnemonic}i"));
                    row = self.rows.get(name.as_str()).copied().or(core.machine.row(op)).ok_or_else(|| lacks(&name))?;
                    (inst.op, operand) = (op, Some(Expr::parse(cursor)?));
                }
                (Field::Register(index), op) => {
                    *[&mut inst.rd, &mut inst.rs1, &mut inst.rs2][index] = register(cursor, op.operands()[index])?
                }
                (Field::Immediate, _) => operand = Some(Expr::parse(cursor)?),
                (Field::Memory, _) => {
                    let mut ahead = *cursor;
                    let is_bare = ahead.eat("(") && ahead.register('r').is_some();
                    operand = (!is_bare).then(|| Expr::parse(cursor)).transpose()?;
                    if cursor.eat("(") {
                        inst.rs1 = register(cursor, Some(Class::Integer))?;
                        cursor.expect(")")?;
                    }
                }
            }
        }
        self.place(Piece::Inst(row, inst, operand), 4, 4, at)
    }
}

fn register(cursor: &mut Cursor<'_>, class: Option<Class>) -> Result<u8, Problem> {
    let (file, what) = match class {
        Some(Class::Single) => ('f', "a register from f0 to f31"),
        Some(Class::Double) => ('f', "an even register from f0 to f30"),
        _ => ('r', "a register from r0 to r31"),
    };
    let before = *cursor;
    cursor
        .register(file)
        .filter(|number| class != Some(Class::Double) || number % 2 == 0)
        .map_or_else(|| before.expected(what), Ok)
}
