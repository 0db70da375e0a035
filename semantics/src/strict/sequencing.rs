//! Unsequenced accesses. Which accesses of a full expression are unsequenced follows from its tree, so one order of
//! evaluation finds every pair that it performs.

use std::ops::Range;

use tandem_midend::sources::Loc;

use super::machine::Machine;
use crate::undefined::{Kind, Step, refuse};

/// A part of a full expression. Node 0 is the parent of every full expression.
#[derive(Clone, Copy, Default)]
pub struct Node {
    pub parent: u32,
    /// The operands of one operator that leaves them unsequenced share a number other than 0.
    pub group: u32,
    /// Whether a sequence point follows it.
    pub settles: bool,
}

/// An access by a full expression that is in progress.
#[derive(Clone)]
pub struct Use {
    /// 0 for the locals that are not in memory.
    pub block: u32,
    /// The address of each bit, or the local's slot.
    pub bits: Range<u64>,
    pub writes: bool,
    pub node: u32,
    pub loc: Loc,
}

/// Whether the access at `later` may come before the one at `earlier` is complete.
fn are_unsequenced(nodes: &[Node], (mut earlier, writes): (u32, bool), mut later: u32) -> bool {
    let (mut groups, mut is_pending) = ([0; 2], writes);
    // A parent has a lower number than its children.
    while earlier != later {
        if earlier > later {
            let node = nodes[earlier as usize];
            (earlier, groups[0], is_pending) = (node.parent, node.group, is_pending && !node.settles);
        } else {
            (later, groups[1]) = (nodes[later as usize].parent, nodes[later as usize].group);
        }
    }
    earlier != 0 && (is_pending || groups[0] != 0 && groups[0] == groups[1])
}

impl Machine<'_> {
    pub(super) fn note_use(&mut self, now: Use) -> Step {
        let nodes = &self.frame.function.nodes;
        let clashes = |before: &&Use| {
            let overlaps =
                before.block == now.block && before.bits.start < now.bits.end && now.bits.start < before.bits.end;
            overlaps && (before.writes || now.writes) && are_unsequenced(nodes, (before.node, before.writes), now.node)
        };
        if let Some(before) = self.uses[self.frame.uses..].iter().find(clashes) {
            let object = match now.block {
                0 => format!("`{}`", self.frame.function.locals[now.bits.start as usize].name),
                _ => "an object".into(),
            };
            let (how, other) = if before.writes && now.writes { ("twice", "write") } else { ("and read", "access") };
            let notes = vec![(before.loc, format!("the other {other} is here"))];
            refuse!(self.memory.reported, Kind::Unsequenced, [notes], "{object} is written {how}, in no defined order");
        }
        self.uses.push(now);
        Ok(())
    }
}
