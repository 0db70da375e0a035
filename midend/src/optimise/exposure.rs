//! Finds the objects whose address may become an integer. Integer arithmetic can lead from such an *exposed* object to
//! any other, whereas pointer arithmetic on the rest stays within them.
//!
//! Addresses are followed through variables, arguments and results, in the whole program and without regard to the
//! order of statements. One is exposed if it reaches any arithmetic but C's on pointers, or if it reaches memory, where
//! a union or `memcpy` can read it back as an integer. The arithmetic of tandem's own library exposes nothing, since it
//! never leaves an object.

use cranelift_entity::{EntityRef, PrimaryMap};
use rustc_hash::FxHashMap;

use crate::cminor::{
    Address, Arithmetic, Builtin, Call, Callee, ExprId, ExprKind, FuncId, Function, GlobalId, Program, Slot, StmtKind,
    Var, entities, walk,
};
use crate::ops::Binary;

entities! {
    /// Something that may hold an address: an object stands for its own, and a variable for any that it is given.
    Holder = "holder";
    FlowId = "flow";
}

/// The worst that happens to the addresses in a holder.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Fate {
    #[default]
    StaysPointer,
    /// The holder's function returns it. For a parameter, what follows depends on the call.
    Returned,
    Exposed,
}

/// A way for an address to get from one holder to another.
#[derive(Clone, Copy)]
enum Flow {
    Assignment {
        from: Holder,
        to: Holder,
    },
    /// `result` gets the argument back if the function returns its parameter.
    Argument {
        from: Holder,
        param: Holder,
        result: Option<Holder>,
    },
}

/// Where a function's holders start. Those of the globals come before all functions.
#[derive(Clone, Copy)]
struct FirstHolders {
    var: usize,
    slot: usize,
}

impl FirstHolders {
    fn var(self, var: Var) -> Holder {
        Holder::new(self.var + var.index())
    }

    fn slot(self, slot: Slot) -> Holder {
        Holder::new(self.slot + slot.index())
    }
}

pub struct Exposure {
    first_holders: PrimaryMap<FuncId, FirstHolders>,
    fates: PrimaryMap<Holder, Fate>,
}

impl Exposure {
    pub fn of(program: &Program) -> Self {
        let mut count = program.globals.len();
        let mut first_holders = PrimaryMap::with_capacity(program.functions.len());
        for function in program.functions.values() {
            first_holders.push(FirstHolders { var: count, slot: count + function.vars.len() });
            count += function.vars.len() + function.slots.len();
        }
        let mut search = Search {
            program,
            first_holders: &first_holders,
            fates: vec![Fate::default(); count].into(),
            latest_flow_into: vec![None; count].into(),
            flows: PrimaryMap::new(),
            indirect_params: FxHashMap::default(),
            worsened: Vec::new(),
        };
        for (id, _) in program.globals.iter().filter(|(_, global)| global.pointed_to) {
            search.expose(Some(global_holder(id)));
        }
        program.functions.keys().for_each(|id| search.scan(id));
        search.connect_indirect_calls();
        search.spread();
        let fates = search.fates;
        Self { first_holders, fates }
    }

    /// An address that a function returns is not followed into the callers, so it counts as exposed.
    pub fn has_global(&self, global: GlobalId) -> bool {
        self.fates[global_holder(global)] != Fate::StaysPointer
    }

    /// The same for an object in a function's stack block.
    pub fn has_slot(&self, function: FuncId, slot: Slot) -> bool {
        self.fates[self.first_holders[function].slot(slot)] != Fate::StaysPointer
    }
}

fn global_holder(global: GlobalId) -> Holder {
    Holder::new(global.index())
}

struct Search<'a> {
    program: &'a Program,
    first_holders: &'a PrimaryMap<FuncId, FirstHolders>,
    fates: PrimaryMap<Holder, Fate>,
    /// The flows into each holder form a list: this is its head, and each flow comes with the one before it.
    latest_flow_into: PrimaryMap<Holder, Option<FlowId>>,
    flows: PrimaryMap<FlowId, (Flow, Option<FlowId>)>,
    /// What the calls through pointers pass, by the number of arguments and the index of one.
    indirect_params: FxHashMap<(usize, usize), Holder>,
    /// The holders whose fate has changed since the flows into them were last looked at.
    worsened: Vec<Holder>,
}

impl Search<'_> {
    fn worsen(&mut self, holder: Option<Holder>, fate: Fate) {
        if let Some(holder) = holder.filter(|&holder| self.fates[holder] < fate) {
            self.fates[holder] = fate;
            self.worsened.push(holder);
        }
    }

    fn expose(&mut self, holder: Option<Holder>) {
        self.worsen(holder, Fate::Exposed);
    }

    fn add_flow(&mut self, into: Holder, flow: Flow) {
        let earlier = self.latest_flow_into[into];
        self.latest_flow_into[into] = Some(self.flows.push((flow, earlier)));
    }

    fn pass_argument(&mut self, from: Holder, param: Holder, result: Option<Holder>) {
        let flow = Flow::Argument { from, param, result };
        self.add_flow(param, flow);
        if let Some(result) = result {
            self.add_flow(result, flow);
        }
    }

    /// For each expression, the holder of the address that it may be a step from.
    fn origins(&mut self, function: &Function, holders: FirstHolders) -> PrimaryMap<ExprId, Option<Holder>> {
        let mut origins = PrimaryMap::<ExprId, Option<Holder>>::with_capacity(function.exprs.len());
        let in_library = function.traits.library;
        for (id, expr) in &function.exprs {
            let origin = match expr.kind {
                ExprKind::Var(var) => Some(holders.var(var)),
                ExprKind::Address(Address::Global(global)) => Some(global_holder(global)),
                ExprKind::Address(Address::Stack(slot)) => Some(holders.slot(slot)),
                // Whatever address a load gives was exposed when it was stored.
                ExprKind::Const(_) | ExprKind::Load(..) | ExprKind::Binary(Binary::Compare(_), ..) => None,
                // The distance from a constant, as in `p - (char *)0`, is an old way to spell a cast.
                ExprKind::Binary(_, _, from)
                    if function.arithmetic[id] == Arithmetic::PointerDistance
                        && !matches!(function.exprs[from].kind, ExprKind::Const(_)) =>
                {
                    None
                }
                // A change of width keeps the address.
                _ if let Some(x) = function.resized_by(expr) => origins[x],
                ExprKind::Unary(_, x) | ExprKind::Binary(_, x, _) if in_library => origins[x],
                ExprKind::Binary(_, pointer, bytes) if function.arithmetic[id] == Arithmetic::PointerStep => {
                    self.expose(origins[bytes]);
                    origins[pointer]
                }
                ExprKind::Binary(_, x, y) => {
                    self.expose(origins[x]);
                    self.expose(origins[y]);
                    None
                }
                ExprKind::Unary(_, x) => {
                    self.expose(origins[x]);
                    None
                }
            };
            origins.push(origin);
        }
        origins
    }

    /// Notes the flows in a function, and what it exposes and returns directly.
    fn scan(&mut self, id: FuncId) {
        let program = self.program;
        let function = &program.functions[id];
        let holders = self.first_holders[id];
        let origins = self.origins(function, holders);
        let outgoing = function.outgoing.map(|slot| holders.slot(slot));
        let mut variable_arguments = Vec::new();
        walk(&function.body, &mut |stmt| match stmt.kind {
            StmtKind::Assign(var, value) => {
                if let Some(from) = origins[value] {
                    self.add_flow(holders.var(var), Flow::Assignment { from, to: holders.var(var) });
                }
            }
            StmtKind::Store { address, value, .. } if outgoing.is_some() && origins[address] == outgoing => {
                variable_arguments.push(origins[value]);
            }
            StmtKind::Store { value, .. } => self.expose(origins[value]),
            StmtKind::Call(ref call) => {
                // `printf`, `scanf` and their like hand no pointer back to the program.
                if matches!(call.callee, Callee::Function(callee) if program.functions[callee].traits.library) {
                    variable_arguments.clear();
                }
                variable_arguments.drain(..).for_each(|argument| self.expose(argument));
                self.scan_call(call, holders, &origins);
            }
            StmtKind::Builtin { builtin: Builtin::Copy { .. } | Builtin::Zero { .. }, .. } => {}
            StmtKind::Builtin { ref args, .. } => args.iter().for_each(|&arg| self.expose(origins[arg])),
            StmtKind::Return(Some(value)) => self.worsen(origins[value], Fate::Returned),
            _ => {}
        });
    }

    fn scan_call(&mut self, call: &Call, holders: FirstHolders, origins: &PrimaryMap<ExprId, Option<Holder>>) {
        let result = call.result.map(|var| holders.var(var));
        for (index, &arg) in call.args.iter().enumerate() {
            let Some(from) = origins[arg] else { continue };
            let param = match call.callee {
                Callee::Function(callee) => self.first_holders[callee].var(Var::new(index)),
                Callee::Pointer(_) => *self.indirect_params.entry((call.args.len(), index)).or_insert_with(|| {
                    self.latest_flow_into.push(None);
                    self.fates.push(Fate::default())
                }),
                Callee::External(_) => continue,
            };
            self.pass_argument(from, param, result);
        }
    }

    /// A call through a pointer may reach any function that takes as many arguments and whose address is taken.
    fn connect_indirect_calls(&mut self) {
        for &id in &self.program.jump_table {
            let count = self.program.functions[id].signature.params.len();
            for index in 0..count {
                if let Some(&from) = self.indirect_params.get(&(count, index)) {
                    let to = self.first_holders[id].var(Var::new(index));
                    self.add_flow(to, Flow::Assignment { from, to });
                }
            }
        }
    }

    /// Takes each fate back against the flows, to all the holders that the address may have come from.
    fn spread(&mut self) {
        while let Some(holder) = self.worsened.pop() {
            let mut next = self.latest_flow_into[holder];
            while let Some((flow, earlier)) = next.map(|id| self.flows[id]) {
                let (from, fate) = match flow {
                    Flow::Assignment { from, to } => (from, self.fates[to]),
                    Flow::Argument { from, param, result } => match self.fates[param] {
                        Fate::Returned => (from, result.map_or(Fate::StaysPointer, |result| self.fates[result])),
                        fate => (from, fate),
                    },
                };
                self.worsen(Some(from), fate);
                next = earlier;
            }
        }
    }
}
