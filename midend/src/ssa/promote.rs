//! Turns variables into values: removes every `Get` and `Set`, and adds a block parameter wherever different
//! definitions of a variable meet and it is still needed. A variable that nothing has set is 0.

use cranelift_entity::{EntityRef, SecondaryMap};
use smallvec::SmallVec;

use super::{Block, Function, Graph, Op, Value};
use crate::cminor::Var;

type Blocks = SmallVec<[Block; 2]>;

/// Leaves the function without variables and without aliases.
pub fn promote(function: &mut Function) {
    if function.vars.is_empty() {
        return;
    }
    let graph = Graph::of(function);
    let merged = place_parameters(function, &graph);
    rename(function, &graph, &merged);
    function.vars.clear();
    function.resolve_aliases();
}

/// For each block, those where a path from it first meets one that avoids it.
fn dominance_frontiers(graph: &Graph) -> SecondaryMap<Block, Blocks> {
    let mut frontiers = SecondaryMap::<Block, Blocks>::with_capacity(graph.order.len());
    for &block in graph.order.iter().filter(|&&block| graph.predecessors[block].len() > 1) {
        let dominator = graph.immediate_dominator(block);
        for &(mut runner, _) in &graph.predecessors[block] {
            while runner != dominator && frontiers[runner].last() != Some(&block) {
                frontiers[runner].push(block);
                runner = graph.immediate_dominator(runner);
            }
        }
    }
    frontiers
}

/// The blocks that use one variable.
#[derive(Clone, Default)]
struct Uses {
    writers: Blocks,
    /// Those that read it before they write it.
    readers: Blocks,
}

impl Uses {
    fn of_each_variable(function: &Function, graph: &Graph) -> Vec<Self> {
        let mut all = vec![Self::default(); function.vars.len()];
        for &block in &graph.order {
            for &value in &function.blocks[block].insts {
                let op = function.op(value);
                let (Op::Set(var, _) | Op::Get(var)) = op else { continue };
                let uses = &mut all[var.index()];
                match op {
                    _ if uses.writers.last() == Some(&block) => {}
                    Op::Set(..) => uses.writers.push(block),
                    _ => uses.readers.push(block),
                }
            }
        }
        all
    }

    /// Whether some reader may see more than one definition.
    fn may_need_parameters(&self, graph: &Graph) -> bool {
        match self.writers[..] {
            [] => false,
            [only] => self.readers.iter().any(|&reader| reader == only || !graph.dominates(only, reader)),
            _ => !self.readers.is_empty(),
        }
    }
}

/// A set of blocks for one variable at a time. Each block holds the last variable for which it was marked, so nothing
/// has to be cleared between variables.
struct Marks(Vec<Option<Var>>);

impl Marks {
    fn new(function: &Function) -> Self {
        Self(vec![None; function.blocks.len()])
    }

    /// Says whether the mark is new.
    fn insert(&mut self, block: Block, var: Var) -> bool {
        self.0[block.index()].replace(var) != Some(var)
    }

    fn contains(&self, block: Block, var: Var) -> bool {
        self.0[block.index()] == Some(var)
    }
}

/// For each block, the variables that it now takes as its last parameters.
fn place_parameters(function: &mut Function, graph: &Graph) -> SecondaryMap<Block, Vec<Var>> {
    let frontiers = dominance_frontiers(graph);
    let mut merged = SecondaryMap::<Block, Vec<Var>>::new();
    let mut writes = Marks::new(function);
    let mut live = Marks::new(function);
    let mut meets = Marks::new(function);
    let mut work = Vec::new();
    let mut meetings = Vec::new();
    for (var, uses) in function.vars.keys().zip(Uses::of_each_variable(function, graph)) {
        if !uses.may_need_parameters(graph) {
            continue;
        }

        // Definitions meet at the frontiers of the writers, and each meeting is a definition in its turn.
        work.extend_from_slice(&uses.writers);
        while let Some(block) = work.pop() {
            for &meeting in &frontiers[block] {
                if meets.insert(meeting, var) {
                    meetings.push(meeting);
                    work.push(meeting);
                }
            }
        }

        // The variable is live on the way back from each reader to a writer.
        for &block in &uses.writers {
            writes.insert(block, var);
        }
        work.extend_from_slice(&uses.readers);
        while let Some(block) = work.pop() {
            if live.insert(block, var) {
                work.extend(graph.sources(block).filter(|&source| !writes.contains(source, var)));
            }
        }

        for block in meetings.drain(..).filter(|&block| live.contains(block, var)) {
            merged[block].push(var);
            function.add_param(block, function.vars[var]);
        }
    }
    merged
}

/// The value of each variable at one point of a walk down the dominator tree.
struct Definitions {
    current: Vec<Option<Value>>,
    /// What each change replaced, latest last.
    undo: Vec<(Var, Option<Value>)>,
    /// The blocks above this point, each with the length that `undo` had at its start.
    scopes: Vec<(Block, usize)>,
}

impl Definitions {
    /// Takes back what was set in the blocks that do not dominate this one.
    fn enter(&mut self, graph: &Graph, block: Block) {
        while let Some((_, start)) = self.scopes.pop_if(|&mut (scope, _)| !graph.dominates(scope, block)) {
            for (var, value) in self.undo.drain(start..).rev() {
                self.current[var.index()] = value;
            }
        }
        self.scopes.push((block, self.undo.len()));
    }

    fn set(&mut self, var: Var, value: Value) {
        let replaced = self.current[var.index()].replace(value);
        self.undo.push((var, replaced));
    }

    fn get(&self, function: &mut Function, var: Var) -> Value {
        self.current[var.index()].unwrap_or_else(|| function.constant(function.vars[var], 0))
    }
}

/// Replaces each `Get` by the value that reaches it, and passes the merged variables along the edges.
fn rename(function: &mut Function, graph: &Graph, merged: &SecondaryMap<Block, Vec<Var>>) {
    let mut definitions =
        Definitions { current: vec![None; function.vars.len()], undo: Vec::new(), scopes: Vec::new() };
    for block in graph.dominator_order() {
        definitions.enter(graph, block);
        for (&var, &param) in merged[block].iter().rev().zip(function.blocks[block].params.iter().rev()) {
            definitions.set(var, param);
        }
        let mut insts = std::mem::take(&mut function.blocks[block].insts);
        insts.retain(|&value| {
            match *function.op(value) {
                Op::Set(var, new) => definitions.set(var, function.resolve(new)),
                Op::Get(var) => function.insts[value].op = Op::Alias(definitions.get(function, var)),
                _ => return true,
            }
            false
        });
        function.blocks[block].insts = insts;
        for edge in 0..function.blocks[block].edges.len() {
            for &var in &merged[function.blocks[block].edges[edge].target] {
                let value = definitions.get(function, var);
                function.blocks[block].edges[edge].args.push(value);
            }
        }
    }
}
