//! The natural loops of a function, and how they nest.

use cranelift_entity::SecondaryMap;

use crate::ssa::{Block, Edge, Exit, Function, Graph};

pub struct Loop {
    pub header: Block,
    /// The blocks with an edge back to the header.
    pub latches: Vec<Block>,
    /// Its blocks that are in no inner loop, in reverse postorder.
    pub own_blocks: Vec<Block>,
    pub parent: Option<usize>,
    pub children: Vec<usize>,
    /// 1 for an outermost loop.
    pub depth: u32,
    /// The number of instructions and blocks, inner loops included.
    pub size: usize,
}

pub struct Loops {
    /// An inner loop comes before those around it.
    pub all: Vec<Loop>,
    innermost: SecondaryMap<Block, Option<usize>>,
}

impl Loops {
    pub fn of(function: &Function, graph: &Graph) -> Self {
        let mut loops = Self { all: Vec::new(), innermost: SecondaryMap::new() };
        let sources = |block: Block| graph.predecessors[block].iter().map(|&(source, _)| source);
        for &header in graph.order.iter().rev() {
            let latches: Vec<Block> = sources(header).filter(|&source| graph.dominates(header, source)).collect();
            if latches.is_empty() {
                continue;
            }
            let (index, mut work, mut children) = (loops.all.len(), latches.clone(), Vec::new());
            loops.innermost[header] = Some(index);
            while let Some(block) = work.pop() {
                match loops.around(block).last() {
                    None => {
                        loops.innermost[block] = Some(index);
                        work.extend(sources(block));
                    }
                    Some(outermost) if outermost != index => {
                        loops.all[outermost].parent = Some(index);
                        children.push(outermost);
                        work.extend(sources(loops.all[outermost].header));
                    }
                    Some(_) => {}
                }
            }
            loops.all.push(Loop { header, latches, own_blocks: Vec::new(), parent: None, children, depth: 1, size: 0 });
        }
        for &block in &graph.order {
            if let Some(index) = loops.innermost[block] {
                loops.all[index].own_blocks.push(block);
                loops.all[index].size += function.blocks[block].insts.len() + 1;
            }
        }
        for index in 0..loops.all.len() {
            let Loop { parent, size, .. } = loops.all[index];
            parent.into_iter().for_each(|parent| loops.all[parent].size += size);
        }
        for index in (0..loops.all.len()).rev() {
            loops.all[index].depth = 1 + loops.all[index].parent.map_or(0, |parent| loops.all[parent].depth);
        }
        loops
    }

    /// The loops that a block is in, innermost first.
    pub fn around(&self, block: Block) -> impl Iterator<Item = usize> {
        std::iter::successors(self.innermost[block], |&index| self.all.get(index)?.parent)
    }

    pub fn contains(&self, index: usize, block: Block) -> bool {
        self.around(block).any(|around| around == index)
    }

    pub fn depth(&self, block: Block) -> u32 {
        self.innermost[block].map_or(0, |index| self.all[index].depth)
    }

    /// All the blocks of a loop.
    pub fn blocks(&self, index: usize) -> Vec<Block> {
        let inner = self.all[index].children.iter().flat_map(|&child| self.blocks(child));
        self.all[index].own_blocks.iter().copied().chain(inner).collect()
    }

    /// The one block outside a loop that leads to its header. `with_preheaders` makes sure that there is one.
    pub fn preheader(&self, graph: &Graph, index: usize) -> Block {
        graph.immediate_dominator(self.all[index].header)
    }
}

/// Gives every loop a block before it that does nothing but jump to its header, unless it has one.
pub fn with_preheaders(function: &mut Function) -> (Graph, Loops) {
    let mut graph = Graph::of(function);
    let mut changed = false;
    for &header in &graph.order {
        let (back, entries): (Vec<_>, Vec<_>) =
            graph.predecessors[header].iter().partition(|entry| graph.dominates(header, entry.0));
        if back.is_empty() || matches!(entries[..], [(only, _)] if matches!(function.blocks[only].exit, Exit::Jump)) {
            continue;
        }
        let preheader = function.new_block();
        let types: Vec<_> = function.blocks[header].params.iter().map(|&param| function.ty(param)).collect();
        let args = match entries[..] {
            [(source, edge)] => std::mem::take(&mut function.blocks[source].edges[edge].args),
            _ => types.into_iter().map(|ty| function.add_param(preheader, ty)).collect(),
        };
        function.blocks[preheader].set_exit(Exit::Jump, [Edge { target: header, args }]);
        function.blocks[preheader].cold = function.blocks[header].cold;
        entries
            .into_iter()
            .for_each(|(source, edge): (Block, usize)| function.blocks[source].edges[edge].target = preheader);
        changed = true;
    }
    if changed {
        graph = Graph::of(function);
    }
    let loops = Loops::of(function, &graph);
    (graph, loops)
}
