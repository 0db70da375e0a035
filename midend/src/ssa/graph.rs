//! The shape of a function's control flow: order, predecessors and dominators.

use cranelift_entity::{EntityRef, SecondaryMap};
use smallvec::SmallVec;

use super::{Block, BlockData, ENTRY, Function};

const UNREACHED: u32 = u32::MAX;

/// An edge, as its source and its index among that block's edges.
pub type Incoming = (Block, usize);

/// Speaks of the reachable blocks only. Any change to an edge outdates it.
pub struct Graph {
    /// Reverse postorder: a block comes before its successors, except along an edge that closes a cycle.
    pub order: Vec<Block>,
    pub predecessors: SecondaryMap<Block, SmallVec<[Incoming; 2]>>,
    position: SecondaryMap<Block, u32>,
    /// By position: the position of the immediate dominator.
    dominator: Vec<u32>,
    /// By position: the numbers of the block and its descendants in a preorder walk of the dominator tree.
    span: Vec<(u32, u32)>,
}

impl Graph {
    /// Also empties the blocks that cannot be reached, so that no pass need mind them.
    pub fn of(function: &mut Function) -> Self {
        let graph = Self::observe(function);
        for (block, data) in &mut function.blocks {
            if !graph.reaches(block) {
                *data = BlockData::default();
            }
        }
        graph
    }

    pub fn observe(function: &Function) -> Self {
        let mut position = SecondaryMap::with_default(UNREACHED);
        position.resize(function.blocks.len());
        let mut order = Vec::with_capacity(function.blocks.len());
        // Later edges are followed first, which puts the first edge's target next in the order.
        let mut stack = vec![(ENTRY, function.blocks[ENTRY].edges.len())];
        position[ENTRY] = 0;
        while let Some((block, left)) = stack.last_mut() {
            let Some(next) = left.checked_sub(1) else {
                order.push(*block);
                stack.pop();
                continue;
            };
            *left = next;
            let target = function.blocks[*block].edges[next].target;
            if position[target] == UNREACHED {
                position[target] = 0;
                stack.push((target, function.blocks[target].edges.len()));
            }
        }
        order.reverse();
        let mut predecessors = SecondaryMap::<Block, SmallVec<_>>::with_capacity(function.blocks.len());
        for (at, &block) in order.iter().enumerate() {
            position[block] = at as u32;
            for (index, edge) in function.blocks[block].edges.iter().enumerate() {
                predecessors[edge.target].push((block, index));
            }
        }
        let mut graph = Self { order, predecessors, position, dominator: Vec::new(), span: Vec::new() };
        graph.find_dominators();
        graph
    }

    /// The iteration of Cooper, Harvey and Kennedy.
    fn find_dominators(&mut self) {
        let count = self.order.len();
        let mut dominator = vec![UNREACHED; count];
        dominator[0] = 0;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for at in 1..count {
                // Latest first: the climb from each then stops early, which keeps a long `else if` chain linear.
                let sources = self.predecessors[self.order[at]].iter().rev().map(|&(source, _)| self.position[source]);
                let known = sources.filter(|&source| dominator[source as usize] != UNREACHED);
                let common = known.reduce(|mut x, mut y| {
                    while x != y {
                        if x > y { x = dominator[x as usize] } else { y = dominator[y as usize] }
                    }
                    x
                });
                changed |= common.is_some_and(|common| std::mem::replace(&mut dominator[at], common) != common);
            }
        }
        let mut size = vec![1; count];
        for at in (1..count).rev() {
            size[dominator[at] as usize] += size[at];
        }
        self.span = vec![(0, count as u32); count];
        let mut next = vec![1; count];
        for at in 1..count {
            let start = next[dominator[at] as usize];
            next[dominator[at] as usize] += size[at];
            next[at] = start + 1;
            self.span[at] = (start, start + size[at]);
        }
        self.dominator = dominator;
    }

    pub fn reaches(&self, block: Block) -> bool {
        self.position[block] != UNREACHED
    }

    /// The block's index in `order`.
    pub fn position(&self, block: Block) -> usize {
        self.position[block] as usize
    }

    /// The entry block is its own.
    pub fn immediate_dominator(&self, block: Block) -> Block {
        self.order[self.dominator[self.position(block)] as usize]
    }

    pub fn dominates(&self, above: Block, below: Block) -> bool {
        let (start, end) = self.span[self.position(above)];
        (start..end).contains(&self.span[self.position(below)].0)
    }

    /// The blocks in a preorder walk of the dominator tree, siblings in reverse postorder.
    pub fn dominator_order(&self) -> Vec<Block> {
        let mut blocks = vec![Block::new(0); self.order.len()];
        for (&block, &(number, _)) in self.order.iter().zip(&self.span) {
            blocks[number as usize] = block;
        }
        blocks
    }
}
