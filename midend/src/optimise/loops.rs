//! The natural loops of a function, and how they nest.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use crate::cminor::entities;
use crate::ssa::{Block, Edge, Exit, Function, Graph, Homes, Incoming, Value};

entities! {
    LoopId = "loop";
}

pub struct Loop {
    /// The block through which it is entered.
    pub header: Block,
    /// The blocks with an edge back to the header.
    pub latches: Vec<Block>,
    /// Its blocks that are in no inner loop, in reverse postorder.
    pub own_blocks: Vec<Block>,
    pub parent: Option<LoopId>,
    pub children: Vec<LoopId>,
    /// 1 for an outermost loop.
    pub depth: u32,
    /// The number of instructions and blocks, inner loops included.
    pub size: usize,
}

pub struct Loops {
    /// An inner loop comes before those around it.
    pub all: PrimaryMap<LoopId, Loop>,
    innermost: SecondaryMap<Block, Option<LoopId>>,
}

impl Loops {
    /// A cycle with several entries is no loop.
    pub fn of(function: &Function, graph: &Graph) -> Self {
        let mut loops = Self { all: PrimaryMap::new(), innermost: SecondaryMap::new() };
        for &header in graph.order.iter().rev() {
            let latches: Vec<Block> = graph.sources(header).filter(|&source| graph.dominates(header, source)).collect();
            if !latches.is_empty() {
                loops.add(graph, header, latches);
            }
        }
        for &block in &graph.order {
            if let Some(id) = loops.innermost[block] {
                loops.all[id].own_blocks.push(block);
                loops.all[id].size += function.cost(&function.blocks[block]) + 1;
            }
        }
        for id in loops.all.keys() {
            if let Loop { parent: Some(parent), size, .. } = loops.all[id] {
                loops.all[parent].size += size;
            }
        }
        for id in loops.all.keys().rev() {
            if let Some(parent) = loops.all[id].parent {
                loops.all[id].depth = loops.all[parent].depth + 1;
            }
        }
        loops
    }

    /// Walks back from the latches to the header, and claims the blocks and the inner loops on the way.
    fn add(&mut self, graph: &Graph, header: Block, latches: Vec<Block>) {
        let id = self.all.next_key();
        let mut children = Vec::new();
        let mut work = latches.clone();
        self.innermost[header] = Some(id);
        while let Some(block) = work.pop() {
            match self.around(block).last() {
                None => {
                    self.innermost[block] = Some(id);
                    work.extend(graph.sources(block));
                }
                Some(outermost) if outermost != id => {
                    self.all[outermost].parent = Some(id);
                    children.push(outermost);
                    work.extend(graph.sources(self.all[outermost].header));
                }
                Some(_) => {}
            }
        }
        self.all.push(Loop { header, latches, own_blocks: Vec::new(), parent: None, children, depth: 1, size: 0 });
    }

    /// The loops that a block is in, innermost first.
    fn around(&self, block: Block) -> impl Iterator<Item = LoopId> {
        std::iter::successors(self.innermost[block], |&id| self.all.get(id)?.parent)
    }

    /// The innermost loop that a block is in.
    pub fn innermost(&self, block: Block) -> Option<LoopId> {
        self.innermost[block]
    }

    /// Whether a block is in a loop, or in a loop within that.
    pub fn contains(&self, id: LoopId, block: Block) -> bool {
        self.around(block).any(|around| around == id)
    }

    /// Whether a value is defined outside a loop, and so is the same in every round.
    pub fn is_invariant(&self, id: LoopId, homes: &Homes, value: Value) -> bool {
        homes[value].is_none_or(|home| !self.contains(id, home))
    }

    /// Whether a block has an edge out of a loop.
    pub fn can_leave(&self, id: LoopId, function: &Function, block: Block) -> bool {
        function.blocks[block].edges.iter().any(|edge| !self.contains(id, edge.target))
    }

    /// The number of loops that a block is in.
    pub fn depth(&self, block: Block) -> u32 {
        self.innermost[block].map_or(0, |id| self.all[id].depth)
    }

    /// All the blocks of a loop.
    pub fn blocks(&self, id: LoopId) -> Vec<Block> {
        let inner = self.all[id].children.iter().flat_map(|&child| self.blocks(child));
        self.all[id].own_blocks.iter().copied().chain(inner).collect()
    }

    /// The one block outside a loop that leads to its header. `with_preheaders` makes sure that there is one.
    pub fn preheader(&self, graph: &Graph, id: LoopId) -> Block {
        graph.immediate_dominator(self.all[id].header)
    }
}

/// Gives every loop a block before it that does nothing but jump to its header, unless it has one.
pub fn with_preheaders(function: &mut Function) -> (Graph, Loops) {
    let mut graph = Graph::of(function);
    let mut changed = false;
    for &header in &graph.order {
        let (back_edges, entries): (Vec<Incoming>, Vec<Incoming>) =
            graph.predecessors[header].iter().partition(|&&(source, _)| graph.dominates(header, source));
        let has_preheader = matches!(entries[..], [(only, _)] if matches!(function.blocks[only].exit, Exit::Jump));
        if !back_edges.is_empty() && !has_preheader {
            add_preheader(function, header, &entries);
            changed = true;
        }
    }
    if changed {
        graph = Graph::of(function);
    }
    let loops = Loops::of(function, &graph);
    (graph, loops)
}

fn add_preheader(function: &mut Function, header: Block, entries: &[Incoming]) {
    let preheader = function.new_block();
    let args = if let [only] = *entries {
        std::mem::take(&mut function.edge_mut(only).args)
    } else {
        let params = function.blocks[header].params.clone();
        params.into_iter().map(|param| function.add_param(preheader, function.ty(param))).collect()
    };
    function.blocks[preheader].set_exit(Exit::Jump, [Edge { target: header, args }]);
    function.blocks[preheader].cold = function.blocks[header].cold;
    for &entry in entries {
        function.edge_mut(entry).target = preheader;
    }
}
