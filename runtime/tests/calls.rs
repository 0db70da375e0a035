//! Guest memory, and the way from raw arguments to worlds and services.

mod common;

use common::Arg::{Buffer, Text, Value};
use common::{Guest, initial_memory};
use tandem_midend::value::{External, Signature, Type};
use tandem_runtime::{
    BadAccess, CallTable, Event, Fault, GuestMemory, Limit, MAX_ARGUMENTS, MappingOptions, Reply, Request, Runtime,
    Settings, Stop, World,
};

/// Gives one reply to everything, and keeps the events as text.
#[derive(Default)]
struct Script {
    reply: Reply,
    events: Vec<String>,
}

impl World for Script {
    fn answer(&mut self, request: &Request<'_>, reply: &mut Reply) -> Result<(), Stop> {
        reply.clone_from(&self.reply);
        self.events.push(Event::new(request, reply.clone()).to_string());
        Ok(())
    }
}

fn answering(result: i64, output: &[u8]) -> Guest<Script> {
    Guest::new(Script { reply: Reply { result, output: output.into() }, events: Vec::new() })
}

#[test]
fn memory_holds_the_image_and_checks_its_bounds() {
    let initial = initial_memory();
    let map = &initial.map;
    let options = MappingOptions { at_address_zero: true, ..Default::default() };
    let mut memories = [(); 2].map(|()| GuestMemory::new(&initial, options).unwrap());
    assert!(!memories[1].base().is_null());
    for memory in &mut memories {
        assert_eq!(memory.c_string(map.constants.start), Ok(&b"hello"[..]));
        assert_eq!(memory.slice(map.variables.start, 5), Ok(&[1, 2, 3, 4, 0][..]));
        assert_eq!(memory.slice(0, 1), Err(BadAccess { address: 0 }));
        assert_eq!(memory.slice(map.heap.end - 1, 2), Err(BadAccess { address: map.heap.end.into() }));
        assert!(memory.slice_mut(map.constants.start, 1).is_err());
        assert!(memory.slice(map.control_stack.start, 1).is_err());
        memory.slice_mut(map.data_stack.end - 1, 1).unwrap()[0] = 1;
        assert!(memory.c_string(map.data_stack.end - 1).is_err());
    }
}

#[test]
fn a_bad_map_is_an_error() {
    let mut initial = initial_memory();
    initial.constants.resize(1 << 20, 0);
    assert!(GuestMemory::new(&initial, MappingOptions::default()).is_err());
}

#[test]
fn events_carry_bytes_both_ways() {
    let mut guest = answering(9, b"");
    assert_eq!(guest.int("write", &[Value(1), Text("total 42\n"), Value(9)]), 9);
    guest.int("write", &[Value(u32::MAX.into()), Text(&"\x1b".repeat(100)), Value(100)]);
    assert_eq!(guest.world.events[0], r#"write(1, "total 42\n") = 9"#);
    assert_eq!(guest.world.events[1], format!(r#"write(-1, "{}"... (100 bytes)) = 9"#, r"\x1b".repeat(64)));

    let mut guest = answering(2, b"ok");
    assert_eq!(guest.int("read", &[Value(0), Buffer, Value(8)]), 2);
    assert_eq!(guest.output(2), b"ok");
    assert_eq!(guest.world.events, [r#"read(0, [8]) = 2 "ok""#]);
    assert!(matches!(guest.call("read", &[Value(0), Buffer, Value(1)]), Err(Stop::Refused(_))));
}

#[test]
fn a_bad_pointer_faults_before_the_world_is_asked() {
    let mut guest = answering(0, b"");
    let fault = Err(Fault::BadAccess { address: 8 }.into());
    assert_eq!(guest.call("read", &[Value(0), Value(8), Value(1)]), fault);
    assert_eq!(guest.call("open", &[Value(8)]), fault);
    assert!(guest.call("write", &[Value(1), Buffer, Value(u32::MAX.into())]).is_err());
    assert!(guest.world.events.is_empty());
}

#[test]
fn exit_and_abort_are_events_that_end_the_run() {
    let mut guest = answering(0, b"");
    assert_eq!(guest.call("exit", &[Value(259)]), Err(Stop::Exit(3)));
    assert_eq!(guest.call("kill", &[Value(6)]).unwrap_err().into_outcome(Vec::new).exit_status(), 134);
    assert_eq!(guest.world.events, ["exit(259)", "kill(6)"]);
}

#[test]
fn unknown_numbers_and_excess_events_stop_the_run() {
    let Guest { mut memory, table, mut world } = answering(0, b"");
    let mut runtime = Runtime::new(&table, &mut world, Settings { max_events: Some(1), ..Settings::default() });
    assert_eq!(runtime.call(&mut memory, 5000, &[], 0), Err(Fault::IllegalInstruction.into()));
    assert_eq!(runtime.call(&mut memory, 19, &[], 0), Ok(0));
    assert_eq!(runtime.call(&mut memory, 19, &[], 0), Err(Limit::Events.into()));
}

#[test]
fn a_declared_function_is_an_event() {
    let mut guest = answering(2.5f64.to_bits() as i64, b"");
    let signature = Signature { params: vec![Type::I32, Type::F32], result: Some(Type::F64) };
    guest.table =
        CallTable::with(&[External { name: "sensor".into(), number: CallTable::FIRST_USER_NUMBER, signature }])
            .unwrap();
    guest.call("sensor", &[Value(7), Value(0.5f32.to_bits().into())]).unwrap();
    assert_eq!(guest.world.events, ["sensor(7, 0.5) = 2.5"]);
}

#[test]
fn services_never_reach_the_world() {
    let mut guest = answering(0, b"");
    let double = |value: f64| Value(value.to_bits());
    assert_eq!(guest.call("pow", &[double(2.0), double(10.0)]), Ok(1024f64.to_bits()));
    assert_eq!(guest.call("parse_double", &[Text("1.25e2x"), Value(6)]), Ok(125f64.to_bits()));
    assert_eq!(guest.int("significant_digits", &[double(0.012345), Value(3), Buffer, Value(768)]), -1024 + 3);
    assert_eq!(guest.output(3), b"123");
    guest.call("remquo", &[double(7.0), double(2.0), Buffer, Value(4)]).unwrap();
    assert_eq!(guest.output(4), [0, 0, 0, 4]);
    assert!(guest.world.events.is_empty());
}

#[test]
fn every_call_fits_the_argument_registers() {
    assert!(CallTable::default().externals().all(|external| external.signature.params.len() <= MAX_ARGUMENTS));
}
