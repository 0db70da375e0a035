//! A stand-in for a running program.

use tandem_midend::address_map::{AddressMap, ByteOrder, InitialMemory, MemoryOptions};
use tandem_runtime::{CallTable, GuestMemory, MappingOptions, Memory, Runtime, Stop, World};

/// An argument of an external call.
#[derive(Clone, Copy)]
pub enum Arg<'a> {
    Value(u64),
    /// Placed in memory with a zero after it, and passed by address.
    Text(&'a str),
    /// The address of [`Guest::output`].
    Buffer,
}

pub fn initial_memory() -> InitialMemory {
    let map = AddressMap::new(MemoryOptions::default(), ByteOrder::Big, 6, 4).unwrap();
    InitialMemory { map, constants: b"hello\0".into(), variables: vec![1, 2, 3, 4] }
}

pub struct Guest<W> {
    pub memory: GuestMemory,
    pub table: CallTable,
    pub world: W,
}

impl<W: World> Guest<W> {
    pub fn new(world: W) -> Self {
        let memory = GuestMemory::new(&initial_memory(), MappingOptions::default()).unwrap();
        Self { memory, table: CallTable::default(), world }
    }

    pub fn call(&mut self, name: &str, args: &[Arg<'_>]) -> Result<u64, Stop> {
        let number = self.table.calls().find(|call| call.name == name).unwrap().number;
        let mut free = u64::from(self.memory.map().data_stack.start);
        let mut place = |arg: &Arg<'_>| match arg {
            Arg::Value(value) => *value,
            Arg::Buffer => self.memory.map().heap.start.into(),
            Arg::Text(text) => {
                free += 4096;
                self.memory.write(free, format!("{text}\0").as_bytes()).unwrap();
                free
            }
        };
        let values: Vec<_> = args.iter().map(&mut place).collect();
        Runtime::new(&self.table, &mut self.world, Default::default()).call(&mut self.memory, number, &values, 0)
    }

    /// The result of a call that returns an `int`.
    pub fn int(&mut self, name: &str, args: &[Arg<'_>]) -> i32 {
        self.call(name, args).unwrap() as i32
    }

    pub fn output(&self, length: i32) -> &[u8] {
        self.memory.slice(self.memory.map().heap.start, length as usize).unwrap()
    }
}
