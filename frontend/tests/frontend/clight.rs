//! What Clight promises to the stages after it.

use tandem_frontend::clight::{Definition, ExprKind, Function, Linkage, StmtKind, Unit};

use crate::support::Project;

fn function(unit: &Unit) -> &Function {
    let Definition::Function(function) = &unit.globals.values().find(|it| it.name == "f").unwrap().definition else {
        panic!("`f` is not defined");
    };
    function
}

fn names(unit: &Unit) -> Vec<&str> {
    unit.globals.values().map(|global| &*global.name).collect()
}

#[test]
fn only_what_is_reached_is_translated() {
    let source =
        "int g(void), dead(void); static int unused(void) { return dead(); } static int used(void) { return g(); }
        int f(int x) { if (sizeof(int) == 2 || x && 0) dead(); return 1 ? used() : dead(); }";
    assert_eq!(names(&Project::new(source).clight()), ["f", "used", "g"]);
}

#[test]
fn an_inline_definition_is_external_only_when_a_declaration_says_so() {
    let linkage = |declarations: &str, standard: &str| {
        let source = format!("{declarations} int g(void) {{ return f(); }}");
        let mut project = Project::new(&source);
        project.options.standard = standard.parse().unwrap();
        project.clight().globals.values().find(|global| global.name == "f").unwrap().linkage
    };
    assert_eq!(linkage("inline int f(void) { return 0; }", "c99"), Linkage::Internal);
    assert_eq!(linkage("inline int f(void) { return 0; } extern int f(void);", "c99"), Linkage::External);
    assert_eq!(linkage("inline int f(void) { return 0; }", "gnu89"), Linkage::External);
    assert_eq!(linkage("extern inline int f(void) { return 0; }", "gnu89"), Linkage::Internal);
}

#[test]
fn an_operand_is_saved_only_if_a_later_effect_could_change_it() {
    let temps = |body: &str| {
        let source = format!("int global, g(void); int f(int local) {{ {body} }}");
        function(&Project::new(&source).clight()).temps.len()
    };
    assert_eq!(temps("local++; global = local * 2; return local < 3;"), 0);
    assert_eq!(temps("return local + g();"), 1);
    assert_eq!(temps("return global + g();"), 2);
    assert_eq!(temps("global += g(); return 0;"), 1);
    assert_eq!(temps("if (local && global || local > 4) return 1; return 2;"), 0);
}

#[test]
fn packed_members_are_marked_misaligned() {
    let is_misaligned = |lvalue: &str| {
        let source = format!(
            "struct inner {{ int i; char c; }}; typedef int loose __attribute__((aligned(1)));
            struct __attribute__((packed)) outer {{ char c; int a[2]; struct inner in; }};
            void f(struct outer *p, struct inner *q, loose *r, int n) {{ {lvalue} = 1; }}"
        );
        let unit = Project::new(&source).clight();
        let StmtKind::Assign(place, _) = function(&unit).body[0].kind else { panic!("not an assignment") };
        function(&unit).exprs[place].misaligned
    };
    assert_eq!(["p->a[n]", "p->in.i", "r[n]"].map(is_misaligned), [true; 3]);
    assert_eq!(["p->c", "p->in.c", "q->i"].map(is_misaligned), [false; 3]);
}

#[test]
fn each_volatile_read_is_a_statement() {
    let unit = Project::new("volatile int v; int f(void) { v; return v + v; }").clight();
    let function = function(&unit);
    let is_global = |id| matches!(function.exprs[id].kind, ExprKind::Global(_));
    let is_read = |kind: &StmtKind| matches!(*kind, StmtKind::Set(_, value) if is_global(value));
    assert_eq!(function.body.iter().filter(|statement| is_read(&statement.kind)).count(), 3);
}

#[test]
fn builtins_call_the_library_under_its_own_names() {
    let source = "static int strlen; int f(char *s) { return __builtin_strlen(s) + __builtin_popcountl(*s); }";
    assert_eq!(names(&Project::new(source).clight()), ["f", "strlen", "__tandem_popcount"]);
}
