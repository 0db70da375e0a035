//! An image as text: a disassembly to read, or assembly that gives the same image back.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Display};

use crate::elf::Manifest;
use crate::image::Image;
use crate::isa::{Inst, Op};

/// The address that a jump or a branch goes to.
fn target(inst: Inst, address: u32) -> Option<u32> {
    matches!(inst.op, Op::Jump { .. } | Op::Branch(_) | Op::BranchFlag(_))
        .then(|| address.wrapping_add(4).wrapping_add_signed(inst.imm))
}

impl Image {
    /// An address in the code as a function's name and an offset.
    pub fn name_of(&self, address: u32) -> Option<String> {
        let function = self.function_at(address)?;
        let name = function.name.escape_debug();
        Some(if address == function.address {
            name.to_string()
        } else {
            format!("{name}+{:#x}", address - function.address)
        })
    }

    /// The word at an address, as an instruction if it is one.
    pub fn instruction_at(&self, address: u32) -> Option<String> {
        let word = self.word_at(address)?;
        let Some(inst) = self.core.decode(word) else { return Some(format!(".word   {word:#010x}")) };
        let named =
            |target| self.name_of(target).map_or(format!("{target:#x}"), |name| format!("{target:#x} <{name}>"));
        Some(self.core.machine.show(inst, target(inst, address).map_or(inst.imm.to_string(), named)))
    }

    /// Each word with its address, under the names of its functions and source lines.
    pub fn disassembly(&self, range: std::ops::Range<u32>) -> impl Display {
        fmt::from_fn(move |f| {
            let mut shown = None;
            for (address, word) in range.clone().step_by(4).map_while(|address| Some((address, self.word_at(address)?)))
            {
                if let Some(function) = self.function_at(address).filter(|function| function.address == address) {
                    writeln!(f, "\n{}:", function.name.escape_debug())?;
                }
                let line = self.line_at(address).map(|line| (line.file, line.line));
                if let Some((file, line)) = line.filter(|&line| shown.replace(line) != Some(line)) {
                    writeln!(f, "; {}:{line}", self.files[file as usize].escape_debug())?;
                }
                writeln!(f, "{address:8x}:  {word:08x}  {}", self.instruction_at(address).unwrap_or_default())?;
            }
            Ok(())
        })
    }

    /// A label for each function and each target of a jump.
    fn labels(&self) -> BTreeMap<u32, String> {
        let words = (0..).step_by(4).zip(&self.code);
        let targets = words
            .filter_map(|(address, &word)| target(self.core.decode(word)?, address))
            .filter(|&target| self.word_at(target).is_some());
        let mut labels: BTreeMap<u32, String> = targets.map(|target| (target, format!(".L{target:x}"))).collect();
        let mut taken = BTreeSet::new();
        let is_name = |name: &str| {
            name.starts_with(|c: char| c == '_' || c.is_ascii_alphabetic())
                && name.bytes().all(|byte| byte == b'_' || byte.is_ascii_alphanumeric())
        };
        let named = self.functions.iter().filter(|function| {
            self.word_at(function.address).is_some() && is_name(&function.name) && taken.insert(&function.name)
        });
        labels.extend(named.map(|function| (function.address, function.name.clone())));
        labels
    }

    pub fn assembly(&self) -> impl Display {
        fmt::from_fn(move |f| {
            let quoted = |text: &[u8]| format!("\"{}\"", text.escape_ascii());
            writeln!(f, "        .image  {}", quoted(&Manifest::of(self).to_json()))?;
            self.files.iter().try_for_each(|file| writeln!(f, "        .file   {}", quoted(file.as_bytes())))?;
            writeln!(f, "        .text")?;
            let (labels, mut functions, mut lines) =
                (self.labels(), self.functions.iter().peekable(), self.lines.iter().peekable());
            for (address, &word) in (0..).step_by(4).zip(&self.code) {
                while let Some(function) = functions.next_if(|function| function.address <= address) {
                    writeln!(f, "\n        .function {},{}", quoted(function.name.as_bytes()), function.size)?;
                }
                labels.get(&address).iter().try_for_each(|label| writeln!(f, "{label}:"))?;
                while let Some(line) = lines.next_if(|line| line.address <= address) {
                    writeln!(f, "        .loc    {},{},{}", line.file, line.line, line.column)?;
                }
                let exact = self.core.decode(word).filter(|&inst| self.core.machine.encode(inst) == Some(word));
                let operand = |inst: Inst| {
                    target(inst, address).map_or(Some(inst.imm.to_string()), |target| labels.get(&target).cloned())
                };
                match exact.and_then(|inst| Some(self.core.machine.show(inst, operand(inst)?))) {
                    Some(text) => writeln!(f, "        {text}")?,
                    None => writeln!(f, "        .word   {word:#010x}")?,
                }
            }
            for (section, bytes) in [(".rodata", &self.memory.constants), (".data", &self.memory.variables)] {
                writeln!(f, "\n        {section}")?;
                bytes.chunks(48).try_for_each(|line| writeln!(f, "        .ascii  {}", quoted(line)))?;
            }
            writeln!(f)?;
            self.globals.iter().try_for_each(|global| {
                writeln!(f, "        .object {},{:#x},{}", quoted(global.name.as_bytes()), global.address, global.size)
            })
        })
    }
}
