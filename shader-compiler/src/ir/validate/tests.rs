//! The validator accepts well-formed IR, and refuses each kind of broken IR.

use super::{Naming, ResourceCounts, debug_validate, validate};
use crate::ir::Statement::{Break, Let, Set};
use crate::ir::*;
use crate::limits::MAX_INDEXED_WORDS;
use crate::options::Stage;

const RESOURCES: ResourceCounts =
    ResourceCounts { uniform_blocks: 1, texture_slots: 1, image_slots: 1, storage_slots: 1 };
const RED: Output = Output::Color { target: 0, component: 0 };

/// The preamble of every test shader defines these two constants.
const ZERO: Value = Value(0);
const ONE: Value = Value(1);
/// The tests define these two values themselves.
const A: Value = Value(2);
const B: Value = Value(3);

/// A fragment shader with four values, one variable, one array and one label.
fn shader(body: impl Into<Block>) -> Shader {
    Shader {
        preamble: vec![Let(ZERO, Expression::Constant(0)), Let(ONE, Expression::Constant(1))],
        body: body.into(),
        values: vec![Uniformity::Varying; 4],
        variables: vec![Uniformity::Varying],
        arrays: vec![4],
        label_count: 1,
        ..Shader::empty(Stage::Fragment)
    }
}

fn computing(expression: Expression) -> Shader {
    shader([Let(A, expression)])
}

fn input(value: Value) -> Statement {
    Let(value, Expression::Input(Input::Varying(0)))
}

fn negate(result: Value, operand: Value) -> Statement {
    Let(result, Expression::Op(Op::FNeg, [operand; 3]))
}

fn branch(accept: impl Into<Block>, reject: impl Into<Block>) -> Statement {
    Statement::If { condition: ZERO, accept: accept.into(), reject: reject.into() }
}

fn repeat(label: u32, body: impl Into<Block>) -> Statement {
    Statement::Loop { label: Label(label), body: body.into() }
}

fn sample(slot: Value, dimension: Dimension, lod: Lod<Value>) -> Statement {
    let lookup = Lookup {
        dimension,
        coordinates: [ZERO; 3],
        layer: None,
        lod,
        reference: None,
        offset: [0; 3],
    };
    Statement::Sample(Box::new(Sample { slot, lookup, results: [Some(A), None, None, None] }))
}

fn store(space: Space, offset: Value) -> Statement {
    Statement::Memory { space, offset, access: Access::Store([ZERO]) }
}

#[track_caller]
fn assert_refused(shader: Shader, expected: &str) {
    let violation = validate(&shader, Naming::Unique, Some(&RESOURCES)).unwrap_err();
    assert!(violation.contains(expected), "{violation}");
}

#[test]
fn well_formed_ir_is_accepted() {
    let exit = branch([Set(Variable(0), B), Break(Label(0))], [Statement::Discard]);
    let body = [
        sample(ZERO, Dimension::D2, Lod::Implicit),
        repeat(0, [negate(B, A), exit]),
        store(Space::Storage(ZERO), ZERO),
    ];
    let valid = Shader { outputs: vec![(RED, A), (Output::Depth, ONE)], ..shader(body) };
    assert_eq!(validate(&valid, Naming::Unique, Some(&RESOURCES)), Ok(()));
}

#[test]
fn values_and_labels_are_defined_once() {
    assert_refused(shader([input(A), input(A)]), "Value(2) is defined twice");
    assert_refused(shader([branch([input(A)], [input(A)])]), "Value(2) is defined twice");
    assert_refused(shader([repeat(0, []), repeat(0, [])]), "Label(0) is defined twice");
}

#[test]
fn unrolled_copies_may_repeat_names_but_not_nest_a_label() {
    let copies = shader([input(A), repeat(0, []), input(A), repeat(0, [])]);
    assert_eq!(validate(&copies, Naming::Repeated, None), Ok(()));
    let nested = shader([repeat(0, [repeat(0, [])])]);
    assert_eq!(validate(&nested, Naming::Repeated, None).unwrap_err(), "Label(0) is defined twice");
}

#[test]
fn a_definition_dominates_its_uses() {
    assert_refused(shader([negate(A, A)]), "before its definition");
    assert_refused(shader([repeat(0, [negate(B, A), input(A)])]), "before its definition");
    assert_refused(shader([branch([input(A)], [negate(B, A)])]), "outside its block");
    assert_refused(shader([repeat(0, [input(A)]), negate(B, A)]), "outside its block");
    let inner_output = Shader { outputs: vec![(RED, A)], ..shader([branch([input(A)], [])]) };
    assert_refused(inner_output, "outside its block");
}

#[test]
fn a_break_lies_inside_its_label() {
    assert_refused(shader([Break(Label(0))]), "a break lies outside");
    assert_refused(shader([repeat(0, []), Break(Label(0))]), "a break lies outside");
}

#[test]
fn operands_fit_their_operation() {
    assert_refused(computing(Expression::Op(Op::FNeg, [ZERO, ONE, ZERO])), "unused operands");
    assert_refused(computing(Expression::Op(Op::FAdd, [ZERO, ONE, ONE])), "unused operands");
    assert_refused(shader([sample(ZERO, Dimension::CubeArray, Lod::Implicit)]), "has a layer");
}

#[test]
fn handles_are_in_range() {
    assert_refused(shader([input(Value(4))]), "Value(4) is out of range");
    assert_refused(shader([negate(A, Value(4))]), "Value(4) is out of range");
    assert_refused(shader([Set(Variable(1), ZERO)]), "Variable(1) is out of range");
    assert_refused(computing(Expression::Get(Variable(1))), "Variable(1) is out of range");
    let (array, index) = (Array(1), ZERO);
    assert_refused(computing(Expression::GetElement { array, index }), "Array(1) is out");
    assert_refused(shader([Statement::SetElement { array, index, value: ONE }]), "Array(1) is out");
    assert_refused(shader([repeat(1, [])]), "Label(1) is out of range");
    assert_refused(Shader { arrays: vec![MAX_INDEXED_WORDS, 1], ..shader([]) }, "the arrays have");
}

#[test]
fn the_preamble_holds_only_what_a_draw_shares() {
    for statement in [input(A), Let(A, Expression::Get(Variable(0))), Set(Variable(0), ZERO)] {
        let mut broken = shader([]);
        broken.preamble.push(statement);
        assert_refused(broken, "the preamble cannot hold");
    }
    let mut reads_body = shader([input(A)]);
    reads_body.preamble.push(negate(B, A));
    assert_refused(reads_body, "before its definition");
}

#[test]
fn what_is_uniform_depends_on_nothing_varying() {
    let get = Let(A, Expression::Get(Variable(0)));
    for definition in [input(A), negate(A, B), get, sample(ZERO, Dimension::D2, Lod::Implicit)] {
        let mut broken = shader([input(B), definition]);
        broken.values[A.index()] = Uniformity::Uniform;
        assert_refused(broken, "marked as uniform");
    }
    let sets_varying = shader([input(A), Set(Variable(0), A)]);
    assert_refused(
        Shader { variables: vec![Uniformity::Uniform], ..sets_varying },
        "is set to the varying",
    );
}

#[test]
fn an_output_is_written_once() {
    let twice = vec![(Output::PointSize, ZERO), (Output::PointSize, ONE)];
    assert_refused(
        Shader { stage: Stage::Geometry, ..shader([Statement::Emit(twice.clone())]) },
        "written twice",
    );
    assert_refused(Shader { stage: Stage::Vertex, outputs: twice, ..shader([]) }, "written twice");
}

#[test]
fn resources_exist() {
    let block = Expression::Load { buffer: Buffer::UniformBlock(1), offset: ZERO };
    assert_refused(computing(block), "uniform block 1");
    assert_refused(shader([sample(ONE, Dimension::D2, Lod::Implicit)]), "texture slot 1");
    let size = Expression::TextureSize { slot: ONE, level: ZERO, component: 0 };
    assert_refused(computing(size), "texture slot 1");
    let image =
        Statement::Image { slot: ONE, coordinates: [ZERO; 3], access: Access::Store([ZERO; 4]) };
    assert_refused(shader([image]), "image slot 1");
    assert_refused(computing(Expression::ImageSize { slot: ONE, component: 0 }), "image slot 1");
    assert_refused(shader([store(Space::Storage(ONE), ZERO)]), "storage slot 1");
    assert_refused(computing(Expression::StorageSize(1)), "storage slot 1");
}

#[test]
fn constant_offsets_are_aligned() {
    let load = Expression::Load { buffer: Buffer::DefaultUniforms, offset: ONE };
    assert_refused(computing(load), "multiple of four");
    assert_refused(shader([store(Space::Storage(ZERO), ONE)]), "multiple of four");
}

#[test]
fn components_and_locations_exist() {
    assert_refused(computing(Expression::Input(Input::FragCoord(4))), "component 4");
    assert_refused(computing(Expression::Input(Input::LocalStorage(8))), "local storage word 8");
    let attribute = Expression::Input(Input::Attribute { location: 16, component: 0 });
    assert_refused(Shader { stage: Stage::Vertex, ..computing(attribute) }, "location 16");
    let gather = Lod::Gather { component: 4, offset: None };
    assert_refused(shader([sample(ZERO, Dimension::D2, gather)]), "component 4");
    let outputs = vec![(Output::Color { target: 8, component: 0 }, ZERO)];
    assert_refused(Shader { outputs, ..shader([]) }, "draw buffer 8");
}

#[test]
fn a_stage_uses_only_its_own_features() {
    for statement in [
        input(A),
        Let(A, Expression::Derivative(Axis::X, ZERO)),
        Let(A, Expression::StageInput(ZERO)),
        sample(ZERO, Dimension::D2, Lod::Implicit),
        store(Space::Shared, ZERO),
        Statement::Discard,
        Statement::Barrier,
        Statement::Emit(Vec::new()),
        Statement::EndPrimitive,
    ] {
        let broken = Shader { stage: Stage::Vertex, ..shader([branch([statement], [])]) };
        assert_refused(broken, "a vertex shader cannot hold");
    }
    let writes_position = Shader { outputs: vec![(Output::Position(0), ZERO)], ..shader([]) };
    assert_refused(writes_position.clone(), "a fragment shader cannot write");
    assert_refused(Shader { stage: Stage::Geometry, ..writes_position }, "only in its `Emit`");
}

#[test]
#[should_panic(expected = "invalid after `some_pass`: Value(2) is used before its definition")]
fn the_panic_names_the_step_at_fault() {
    debug_validate(&shader([negate(B, A)]), "some_pass", Naming::Unique, None);
}
