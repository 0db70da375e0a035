//! What a run must know of a program besides its machine code.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use tandem_midend::address_map::{InitialMemory, SLOT_SIZE};
use tandem_midend::cminor::{Call, Callee, Program, StmtKind, walk};
use tandem_midend::stacks::RunningStack;
use tandem_midend::value::{External, Signature};

/// The index of a signature in `Outline::signatures`, plus one.
pub type SignatureKey = u32;

#[derive(Serialize, Deserialize)]
pub struct Outline {
    pub memory: InitialMemory,
    pub running_stack: Option<RunningStack>,
    pub externals: Vec<External>,
    pub function_count: u32,
    pub entry: u32,
    /// The function in each slot of the jump table after the null one.
    pub jump_table: Vec<(u32, SignatureKey)>,
    /// Those of the indirect calls, and of the functions that they may reach.
    pub signatures: Vec<Signature>,
}

impl Outline {
    pub fn of(program: &Program) -> Self {
        let (mut signatures, mut keys) = (Vec::new(), FxHashMap::default());
        let mut key = |signature: Signature| {
            *keys.entry(signature).or_insert_with_key(|signature| {
                signatures.push(signature.clone());
                signatures.len() as SignatureKey
            })
        };
        let slots = program.jump_table.iter().map(|&id| (id.as_u32(), key(program.functions[id].signature.clone())));
        let jump_table = slots.collect();
        for function in program.functions.values() {
            walk(&function.body, &mut |stmt| {
                if let StmtKind::Call(Call { result, callee: Callee::Pointer(_), args }) = &stmt.kind {
                    let params = args.iter().map(|&arg| function.exprs[arg].ty).collect();
                    key(Signature { params, result: result.map(|var| function.vars[var].ty) });
                }
            });
        }
        Self {
            memory: program.memory.clone(),
            running_stack: program.running_stack,
            externals: program.externals.values().cloned().collect(),
            function_count: program.functions.len() as u32,
            entry: program.entry.as_u32(),
            jump_table,
            signatures,
        }
    }

    /// The function that a pointer points to.
    pub fn function_at(&self, pointer: u32) -> Option<(u32, SignatureKey)> {
        let slot = (pointer / SLOT_SIZE).checked_sub(1).filter(|_| pointer.is_multiple_of(SLOT_SIZE))?;
        self.jump_table.get(slot as usize).copied()
    }

    pub fn signature(&self, key: SignatureKey) -> &Signature {
        &self.signatures[key as usize - 1]
    }
}
