//! A result does not depend on which arguments the compiler knows.

use super::{EMPTY_MAIN, ES320, link};
use crate::builtins::{Definition, Direction, arithmetic_names, overloads};
use crate::ir::{self, Buffer, Input};
use crate::reflection::Scalar;
use crate::types::Type;

/// The values that a rewrite might look for are listed more than once.
#[rustfmt::skip]
const FLOATS: &[f32] = &[
    0.0, 0.0, 0.0, -0.0, -0.0, 1.0, 1.0, 1.0, -1.0, -1.0, 2.0, 2.0, -2.0, 0.5, 0.5, 0.25, 3.0, 4.0, 5.0,
    8.0, 41.0, 255.0, 256.0, 1e-20, 1e30, f32::INFINITY, f32::NEG_INFINITY, f32::NAN, -f32::NAN,
];
const INTEGERS: &[u32] = &[0, 0, 1, 1, 2, 8, 31, 32, 255, 1 << 31, u32::MAX];

/// A linear congruential generator.
struct Random(u64);

impl Random {
    fn bits(&mut self) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 32) as u32
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.bits() as usize % choices.len()]
    }

    fn word(&mut self, scalar: Scalar) -> u32 {
        match (scalar, self.pick(&[true, false])) {
            (Scalar::Float, true) => self.pick(FLOATS).to_bits(),
            (Scalar::Float, false) => (self.bits().cast_signed() as f32 / 4e8).to_bits(),
            (Scalar::Bool, is_set) => is_set.into(),
            (_, true) => self.pick(INTEGERS),
            (_, false) => self.bits(),
        }
    }
}

/// How an argument gets to the call.
#[derive(Clone, Copy)]
enum Form {
    Literal,
    /// A constant once a function is inlined.
    Inlined,
    /// A constant once a loop is unrolled.
    Unrolled,
    Uniform,
    Varying,
}

impl Form {
    const ALL: &[Self] =
        &[Self::Literal, Self::Inlined, Self::Unrolled, Self::Uniform, Self::Varying];

    fn spell(self, index: usize, bits: u32) -> String {
        match self {
            Self::Literal => format!("{bits}u"),
            Self::Inlined => format!("same({bits}u)"),
            Self::Unrolled => format!("({bits}u + i)"),
            Self::Uniform => format!("u[{index}]"),
            Self::Varying => format!("(u[{index}] + uint(gl_FragCoord.x))"),
        }
    }
}

/// The words of `u`. Every input is zero.
struct Words<'a>(&'a [u32]);

impl ir::Environment for Words<'_> {
    fn input(&self, _: Input, _: usize) -> u32 {
        0
    }

    fn load(&self, _: Buffer, offset: u32) -> u32 {
        self.0[offset as usize / 4]
    }
}

struct Call<'a> {
    function: &'a str,
    parameters: &'a [(Direction, Type)],
    result: &'a Type,
}

impl Call<'_> {
    fn types(&self, direction: Direction) -> impl Iterator<Item = &Type> {
        self.parameters.iter().filter(move |it| it.0 == direction).map(|it| &it.1)
    }

    /// A fragment shader that writes the bits of all results, with one bit pattern for every NaN.
    fn source(&self, words: &[u32], mut form: impl FnMut() -> Form) -> String {
        let mut words = words.iter().enumerate();
        let (mut body, mut arguments, mut results) = (String::new(), Vec::new(), Vec::new());
        for (index, (direction, ty)) in self.parameters.iter().enumerate() {
            if direction.writes() {
                body += &format!("{ty} a{index};");
                arguments.push(format!("a{index}"));
                results.push((format!("a{index}"), ty));
                continue;
            }
            let form = form();
            let cast = if ty.scalars()[0] == Scalar::Float { "uintBitsToFloat" } else { "" };
            let components = words.by_ref().take(ty.words() as usize);
            let components =
                components.map(|(at, &bits)| format!("{cast}({})", form.spell(at, bits)));
            arguments.push(format!("{ty}({})", Vec::from_iter(components).join(", ")));
        }
        if self.result.shape().is_some() {
            body += &format!("{} value = ", self.result);
            results.push(("value".into(), self.result));
        }
        body += &match self.function {
            "/" => arguments.join(" / "),
            name => format!("{name}({})", arguments.join(", ")),
        };
        let components = results.iter().flat_map(|(name, ty)| {
            let shape = ty.shape().unwrap();
            let cast = if shape.scalar == Scalar::Float { "bits" } else { "uint" };
            (0..shape.columns * shape.rows).map(move |at| match shape {
                _ if shape.is_scalar() => format!("{cast}({name})"),
                _ if shape.is_matrix() => {
                    format!("bits({name}[{}][{}])", at / shape.rows, at % shape.rows)
                }
                _ => format!("{cast}({name}[{at}])"),
            })
        });
        for (at, component) in components.enumerate() {
            body += &format!("; result[{}][{}] = {component}", at / 4, at % 4);
        }
        format!(
            "precision highp int; uniform uint u[32]; out uvec4 result[4];
            uint same(uint x) {{ return x; }}
            uint bits(float x) {{ return isnan(x) ? ~0u : floatBitsToUint(x); }}
            void main() {{ for (uint i = 0u; i < 1u; i++) {{ {body}; }} }}"
        )
    }

    fn check(&self, random: &mut Random) {
        let compile = |source: &str| {
            link(ES320, EMPTY_MAIN, source).unwrap().code.graphics().unwrap().fragment.clone()
        };
        let scalars = Vec::from_iter(self.types(Direction::In).flat_map(Type::scalars));
        let reference = compile(&self.source(&[0; 32], || Form::Varying));
        let arguments = self.types(Direction::In).count();
        // Vectors mostly repeat the code of scalars.
        let rounds = if scalars.len() == arguments { 20 * arguments * arguments } else { 6 };
        for _ in 0..rounds {
            let words = Vec::from_iter(scalars.iter().map(|&scalar| random.word(scalar)));
            let source = self.source(&words, || random.pick(Form::ALL));
            let [expected, found] =
                [&reference, &compile(&source)].map(|it| ir::evaluate(it, &Words(&words)).unwrap());
            assert_eq!(found, expected, "with {words:x?}\n{source}");
        }
    }
}

#[test]
fn every_built_in_gives_the_same_bits_for_every_form_of_its_arguments() {
    let mut random = Random(14);
    let names = arithmetic_names();
    assert!(names.contains("pow") && names.contains("imulExtended"));
    for function in names {
        for overload in overloads(function) {
            if !matches!(overload.definition, Definition::Derivative(_) | Definition::Fwidth) {
                let (parameters, result) = (&overload.parameters, &overload.result);
                Call { function, parameters, result }.check(&mut random);
            }
        }
    }
}

#[test]
fn a_quotient_has_the_same_bits_for_every_form_of_its_operands() {
    let mut random = Random(41);
    for name in ["float", "vec4", "int", "uint"] {
        let result = &Type::named(name).unwrap();
        let parameters = &[(Direction::In, result.clone()), (Direction::In, result.clone())];
        Call { function: "/", parameters, result }.check(&mut random);
    }
}

#[test]
fn a_whole_power_is_accurate_and_the_same_for_a_literal_and_a_uniform() {
    let overload = &overloads("pow")[0];
    let call = Call { function: "pow", parameters: &overload.parameters, result: &overload.result };
    let run = |form, words: &[u32]| {
        let mut forms = [Form::Varying, form].into_iter();
        let source = call.source(words, || forms.next().unwrap());
        let program = link(ES320, EMPTY_MAIN, &source).unwrap();
        ir::evaluate(&program.code.graphics().unwrap().fragment, &Words(words)).unwrap()[0].1
    };
    for exponent in -2..=257 {
        let words = [1.1, exponent as f32].map(f32::to_bits);
        let found = run(Form::Literal, &words);
        assert_eq!(found, run(Form::Uniform, &words), "{exponent}");
        let ratio = f64::from(f32::from_bits(found)) / f64::from(1.1_f32).powi(exponent);
        assert!((ratio - 1.0).abs() < 1e-5, "{exponent}");
    }
}
