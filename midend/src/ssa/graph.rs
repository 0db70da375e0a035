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

    /// Leaves the function as it is.
    pub fn observe(function: &Function) -> Self {
        let order = reverse_postorder(function);
        let mut position = SecondaryMap::with_default(UNREACHED);
        position.resize(function.blocks.len());
        let mut predecessors = SecondaryMap::<Block, SmallVec<_>>::with_capacity(function.blocks.len());
        for (at, &block) in order.iter().enumerate() {
            position[block] = at as u32;
            for (index, edge) in function.blocks[block].edges.iter().enumerate() {
                predecessors[edge.target].push((block, index));
            }
        }
        let mut graph = Self { order, predecessors, position, dominator: Vec::new(), span: Vec::new() };
        graph.dominator = graph.find_dominators();
        graph.span = number_tree(&graph.dominator);
        graph
    }

    /// The iteration of Cooper, Harvey and Kennedy.
    fn find_dominators(&self) -> Vec<u32> {
        let mut dominator = vec![UNREACHED; self.order.len()];
        dominator[0] = 0;
        let mut changed = true;
        while changed {
            changed = false;
            for (at, &block) in self.order.iter().enumerate().skip(1) {
                let mut common = UNREACHED;
                // Latest first: the climb from each then stops early, which keeps a long `else if` chain linear.
                for &(source, _) in self.predecessors[block].iter().rev() {
                    let source = self.position[source];
                    if dominator[source as usize] != UNREACHED {
                        common = if common == UNREACHED { source } else { common_ancestor(&dominator, common, source) };
                    }
                }
                changed |= dominator[at] != common;
                dominator[at] = common;
            }
        }
        dominator
    }

    /// Whether some path from the entry leads to the block.
    pub fn reaches(&self, block: Block) -> bool {
        self.position[block] != UNREACHED
    }

    /// The block's index in `order`.
    pub fn position(&self, block: Block) -> usize {
        self.position[block] as usize
    }

    /// The blocks that have an edge to this one, once for each such edge.
    pub fn sources(&self, block: Block) -> impl Iterator<Item = Block> {
        self.predecessors[block].iter().map(|&(source, _)| source)
    }

    /// The nearest other block that dominates this one. The entry block is its own.
    pub fn immediate_dominator(&self, block: Block) -> Block {
        self.order[self.dominator[self.position(block)] as usize]
    }

    /// Whether every path to `below` passes through `above`. A block dominates itself.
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

fn reverse_postorder(function: &Function) -> Vec<Block> {
    let mut order = Vec::with_capacity(function.blocks.len());
    let mut seen = vec![false; function.blocks.len()];
    seen[ENTRY.index()] = true;
    // Each block on the path, with the number of its edges that are still to be followed. Later edges are followed
    // first, which puts the first edge's target next in the order.
    let mut path = vec![(ENTRY, function.blocks[ENTRY].edges.len())];
    while let Some((block, edges_left)) = path.last_mut() {
        if *edges_left == 0 {
            order.push(*block);
            path.pop();
            continue;
        }
        *edges_left -= 1;
        let target = function.blocks[*block].edges[*edges_left].target;
        if !seen[target.index()] {
            seen[target.index()] = true;
            path.push((target, function.blocks[target].edges.len()));
        }
    }
    order.reverse();
    order
}

/// In a tree in which each node's number is above its parent's.
fn common_ancestor(parents: &[u32], mut x: u32, mut y: u32) -> u32 {
    while x != y {
        if x > y { x = parents[x as usize] } else { y = parents[y as usize] }
    }
    x
}

/// For each node of such a tree, the range of numbers that a preorder walk gives to it and its descendants.
fn number_tree(parents: &[u32]) -> Vec<(u32, u32)> {
    let count = parents.len();
    let mut sizes = vec![1; count];
    for node in (1..count).rev() {
        sizes[parents[node] as usize] += sizes[node];
    }
    let mut spans = vec![(0, count as u32); count];
    let mut next_child_start = vec![1; count];
    for node in 1..count {
        let parent = parents[node] as usize;
        let start = next_child_start[parent];
        next_child_start[parent] += sizes[node];
        next_child_start[node] = start + 1;
        spans[node] = (start, start + sizes[node]);
    }
    spans
}
