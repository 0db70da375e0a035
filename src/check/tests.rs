//! A wrong translation is planted in one stage at a time: that stage alone makes code that subtracts where the
//! program adds.

use tandem_jit::{Jit, Options};

use super::Check;
use super::culprit::Culprit;
use crate::{Capture, Compiler, Program, Sandbox};

fn compile(operator: char) -> Program {
    let source = format!(
        "#include <stdio.h>\nint total;\nint main(int argc, char **argv) {{\n    puts(\"start\"), fflush(stdout);\n\
         total = 40 {operator} argc;\n    if (argc == 1) printf(\"%d\\n\", total);\n}}\n"
    );
    Compiler::new().source("a.c", source).compile().unwrap()
}

fn wrong_jit(optimise: bool) -> Jit {
    Jit::new(compile('-').cminor().unwrap().clone(), Options { optimise, check_passes: true, perf_map: false })
}

fn blamed(plant: impl FnOnce(&mut Program)) -> Option<Culprit> {
    let mut program = compile('+');
    plant(&mut program);
    let verdict = program.check(&Sandbox::new().stdout(&Capture::default())).unwrap();
    assert_eq!(verdict.agrees(), verdict.culprit.is_none(), "{verdict}");
    verdict.culprit
}

#[test]
fn each_stage_is_blamed_for_its_own_fault() {
    assert_eq!(blamed(|_| ()), None);
    assert_eq!(blamed(|program| program.jit = wrong_jit(true).into()), Some(Culprit::Optimiser));
    let both =
        |program: &mut Program| (program.jit, program.unoptimised) = (wrong_jit(true).into(), wrong_jit(false).into());
    assert_eq!(blamed(both), Some(Culprit::Jit));
    assert_eq!(blamed(|program| program.image = compile('-').image().cloned().into()), Some(Culprit::DlxGenerator));
}

#[test]
fn a_fault_that_no_event_shows_is_found_in_memory() {
    let mut program = compile('+');
    program.jit = wrong_jit(true).into();
    let sandbox = Sandbox::new().args(["quiet"]).stdout(&Capture::default());
    assert!(program.check(&sandbox).unwrap().agrees());
    let verdict = Check { compare_memory: true, ..Check::new(&program, &sandbox) }.run().unwrap();
    assert!(!verdict.agrees() && verdict.to_string().contains("byte 0 of `total`"), "{verdict}");
}
