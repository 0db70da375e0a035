//! Each relation catches a fault that is planted in the code.

use tandem_dlx::abi::{HEAP, STACK};
use tandem_dlx::isa::{Alu, Inst, Op};

use super::Stepper;
use crate::Sandbox;
use crate::check::tests::compile;

const SOURCE: &str = "
int total;
int twice(int x) { return x + x; }
int main(void) {
    int count = twice(3) + 1234;
    if (count) total = twice(count);
    return total == 0;
}";

/// Replaces the first instruction of `main` for which `plant` gives another word.
fn verdict_with(plant: impl Fn(Inst, &dyn Fn(Inst) -> u32) -> Option<u32>) -> String {
    let program = compile(SOURCE);
    let mut stepper = Stepper::new(&program).unwrap();
    let core = stepper.image.core;
    let encode = |inst| core.machine.encode(inst).unwrap();
    let main = stepper.image.functions.iter().find(|function| function.name == "main").unwrap();
    for word in &mut stepper.image.code[main.address as usize / 4..][..main.size as usize / 4] {
        if let Some(wrong) = plant(core.decode(*word).unwrap(), &encode) {
            *word = wrong;
            break;
        }
    }
    stepper.run(&Sandbox::default()).unwrap().to_string()
}

#[test]
fn each_relation_catches_its_fault() {
    let add = |register| Inst::new(Op::AluImm(Alu::Add), register, register, 0, -8);
    let flipped =
        |inst: Inst| if let Op::Branch(when) = inst.op { Some(Inst { op: Op::Branch(!when), ..inst }) } else { None };
    let verdicts = [
        (verdict_with(|_, _| None), "ok: "),
        (verdict_with(|inst, encode| flipped(inst).map(encode)), "mismatch: control"),
        (verdict_with(|inst, _| (inst.imm == 1234).then_some(0x3F)), "mismatch: code"),
        (
            verdict_with(|inst, encode| (inst.imm == 1234).then(|| encode(Inst { imm: 1235, ..inst }))),
            "mismatch: value",
        ),
        (verdict_with(|inst, encode| (inst == Inst::NOP).then(|| encode(add(HEAP)))), "mismatch: pointer"),
        (verdict_with(|inst, encode| (inst == Inst::NOP).then(|| encode(add(STACK)))), "mismatch: stack"),
    ];
    for (verdict, start) in &verdicts {
        assert!(verdict.starts_with(start), "not `{start}`: {verdict}");
    }
    assert!(verdicts[3].0.contains("`count` is 0x4d8") && verdicts[3].0.contains("a.c:6"), "{}", verdicts[3].0);
}
