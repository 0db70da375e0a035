//! Laid-out code as assembly text.

use std::fmt;

use super::layout::Layout;
use super::lines::{Line, Reference};

impl fmt::Display for Layout<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |id| &self.program.functions[id].name;
        for (start, id, code) in self.pieces() {
            if let Some(id) = id {
                writeln!(f, "\n{}:", name(id))?;
            }
            let mut shown = None;
            for (_, line) in self.resolved(start, code) {
                match line {
                    Line::Place(loc) => {
                        let place = self.program.sources.place(loc).map(|place| (place.file, place.line));
                        if let Some((file, line)) =
                            place.filter(|place| shown.replace(place.clone()).as_ref() != Some(place))
                        {
                            writeln!(f, "        ; {}:{line}", file.escape_debug())?;
                        }
                    }
                    Line::Label(label) => writeln!(f, ".L{}:", label.0)?,
                    Line::Inst(inst, reference) => {
                        let immediate = match reference {
                            Some(Reference::Label(label)) => format!(".L{}", label.0),
                            Some(Reference::Function(id)) => name(id).clone(),
                            _ => inst.imm.to_string(),
                        };
                        writeln!(f, "        {}", self.machine.show(inst, immediate))?;
                    }
                }
            }
        }
        Ok(())
    }
}
