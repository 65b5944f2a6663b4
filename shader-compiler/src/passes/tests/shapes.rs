//! What small GLSL shaders come out as.

use crate::ir::*;
use crate::{LinkRequest, Options, Stage, compile, link};

const DECLARATIONS: &str = "#version 300 es
    precision highp float;
    uniform float u, table[8];
    uniform int count;
    uniform mat4 matrix;
    uniform sampler2D image;
    in vec4 v;
    out float result;";

fn optimized(code: &str) -> Shader {
    let options = Options::default();
    let vertex = "#version 300 es\nin vec4 p; out vec4 v; void main() { v = p; }";
    let vertex = compile(Stage::Vertex, vertex.as_bytes(), &options).unwrap();
    let source = format!("{DECLARATIONS} {code}");
    let fragment = compile(Stage::Fragment, source.as_bytes(), &options).unwrap();
    let request = LinkRequest { shaders: &[&vertex, &fragment], ..LinkRequest::default() };
    link(&request).unwrap().code.graphics().unwrap().fragment.clone()
}

fn main_of(statements: &str) -> Shader {
    optimized(&format!("void main() {{ {statements} }}"))
}

/// The kinds of the body's statements, without inputs and without work on uniform values.
fn outline(shader: &Shader) -> String {
    let mut words = Vec::new();
    visit(&shader.body, &mut |statement| {
        let description = match statement {
            Statement::Let(value, _) if shader.values[value.index()] == Uniformity::Uniform => {
                return;
            }
            Statement::Set(variable, _)
                if shader.variables[variable.index()] == Uniformity::Uniform =>
            {
                return;
            }
            Statement::Let(_, Expression::Input(_)) => return,
            Statement::Let(_, Expression::Op(op, _)) => format!("{op:?}"),
            Statement::Let(_, expression) => format!("{expression:?}"),
            _ => format!("{statement:?}"),
        };
        words.extend(description.split(['(', ' ']).next().map(str::to_owned));
    });
    words.join(" ")
}

#[test]
fn shaders_shrink_to_their_essence() {
    for (statements, expected) in [
        ("float a = v.x * 1.0, b = -v.y, unused = sin(a); result = a + b;", "FSub"),
        ("result = v.x * (sqrt(u) + table[2]);", "FMul"),
        ("result = min(v.x * v.y, v.y * v.x);", "FMul"),
        ("float product = v.x * v.y; result = v.z - product;", "FmaNegateProduct"),
        ("result = (matrix * vec4(v.xyz, 1.0)).x;", "Fma Fma Fma"),
        ("result = v.x / u;", "FDiv"),
        ("result = v.x / 4.0 + v.y;", "Fma"),
        (
            "result = smoothstep(0.1, u, v.x);",
            "ExactSub ExactMul FClamp ExactMul ExactFma ExactMul",
        ),
        ("float a = sin(v.x); if (u < 0.0) result = cos(a);", "If Sin Cos Set Get"),
        ("result = floor(v.x / u);", "FDiv Floor"),
        ("result = pow(v.x, 5.0);", "ExactMul ExactMul ExactMul"),
        ("float k = 2.0; result = pow(v.x, k);", "ExactMul"),
        ("result = pow(max(v.x, 0.0), 8.0);", "FMax ExactMul ExactMul ExactMul"),
        ("result = pow(v.x, 0.5);", "Sqrt"),
        ("result = pow(v.x, 2.2);", "Log2 ExactMul Exp2"),
        ("result = min(1.0, v.x);", "FMin"),
        ("result = max(v.x, 0.0);", "FMax"),
        ("result = max(0.0, v.x);", "FMax FMax"),
        ("result = clamp(v.x, 0.0, 1.0);", "FClamp"),
        ("result = 1.0 - step(v.x, v.y);", "FLt Select"),
        ("result = v.x; if (v.y < u) result = v.z;", "FLt Select"),
        ("result = v.x; if (v.y < u) return; result = v.z;", "FLt Select"),
        ("for (int i = 0; i < 3; i++) result += v[i] * table[i];", "FMul Fma Fma"),
        ("float a[2]; for (int i = 0; i < 2; i++) a[i] = v[i]; result = a[0] / a[1];", "FDiv"),
        ("float a = v.x; for (int i = 0; i < count; i++) a *= a; result = u;", ""),
        (
            "result = v.x; for (int i = 0; i < count; i++) result *= sin(v.y);",
            "Set Sin Loop If Break Get FMul Set Get",
        ),
    ] {
        assert_eq!(outline(&main_of(statements)), expected, "{statements}");
    }
}

#[test]
fn a_power_takes_one_way_or_the_other() {
    for exponent in ["u", "v.y"] {
        let shader = main_of(&format!("result = pow(v.x, {exponent});"));
        let sides = shader.body.iter().flat_map(Statement::blocks);
        let sides = sides.map(|side| outline(&Shader { body: side.clone(), ..shader.clone() }));
        let [product, exponential] = &Vec::from_iter(sides)[..] else { panic!("{shader}") };
        assert_eq!(product.matches("ExactMul").count(), 14, "{shader}");
        assert!(exponential.contains("Log2") && exponential.contains("Exp2"), "{shader}");
    }
}

#[test]
fn a_counter_is_uniform_unless_lanes_leave_with_different_counts() {
    let search = "int i = 0; for (; i < count; i++) if (table[i] > v.x) { result = 1.0; break; }";
    assert!(main_of(search).variables.contains(&Uniformity::Uniform));
    let counted = main_of(&format!("{search} result = float(i);"));
    assert_eq!(counted.variables, [Uniformity::Varying]);
}

#[test]
fn derivatives_stay_ahead_of_divergence() {
    let shader = main_of(
        "float a = dFdx(v.x), b = texture(image, v.xy).x; if (v.z < u) discard; result = a + b;",
    );
    assert_eq!(outline(&shader), "Derivative Sample FLt If Discard FAdd");
}

#[test]
fn each_texel_is_used_before_the_next_is_fetched() {
    let shader = main_of(
        "vec2 texels[3];
        for (int i = 0; i < 3; i++) texels[i] = texture(image, vec2(v[i])).xy;
        vec2 most = max(max(texels[0], texels[1]), texels[2]);
        result = most.x / most.y;",
    );
    assert_eq!(
        outline(&shader),
        "Sample Sample MaxNumber MaxNumber Sample MaxNumber MaxNumber FDiv"
    );
}

/// Every input is this number, and so is every uniform.
struct Everywhere(f32);

impl Environment for Everywhere {
    fn input(&self, _: Input, _: usize) -> u32 {
        self.0.to_bits()
    }

    fn load(&self, _: Buffer, _: u32) -> u32 {
        self.0.to_bits()
    }
}

fn result_of(shader: &Shader, input: f32) -> f32 {
    f32::from_bits(evaluate(shader, &Everywhere(input)).unwrap()[0].1)
}

#[test]
fn multiples_have_no_remainder() {
    let by_uniform = main_of("result = mod(v.x, u);");
    for divisor in (3..100_u8).map(f32::from) {
        assert_eq!(result_of(&by_uniform, divisor), 0.0, "{divisor}");
        let by_constant = main_of(&format!("result = mod(v.x, {divisor:?});"));
        for multiple in (-40..40_i8).map(|factor| f32::from(factor) * divisor) {
            assert_eq!(result_of(&by_constant, multiple), 0.0, "{multiple} mod {divisor}");
        }
    }
}

#[test]
fn relaxed_arithmetic_stays_close() {
    type Reference = fn(f32) -> f32;
    let cases: [(&str, Reference); 5] = [
        ("pow(v.x, 0.5)", f32::sqrt),
        ("pow(v.x, 13.0)", |x| x.powi(13)),
        ("v.x / 7.0 + v.y / u", |x| x / 7.0 + 1.0),
        ("v.x * v.y - 3.0 * u * -v.z", |x| 4.0 * x * x),
        ("(matrix * vec4(v.xy, 0.0, 1.0)).y", |x| 2.0 * x * x + x),
    ];
    for (expression, expected) in cases {
        let shader = main_of(&format!("result = {expression};"));
        for input in [0.3, 1.7, 9.0] {
            let error = result_of(&shader, input) / expected(input) - 1.0;
            assert!(error.abs() < 2e-6, "{expression} at {input} is off by {error}");
        }
    }
}

#[test]
fn unrelated_code_changes_no_bit() {
    let with = |unrelated: &str| {
        main_of(&format!(
            "float a = v.x, b = v.y * 0.7, other = v.z;
            for (int i = 0; i < 20; i++) {{ a = b + a / u; b = a * -0.9; {unrelated} }}
            if (other == 12345.0) discard;
            result = a;"
        ))
    };
    let (unrolled, rolled) = (with(""), with(&"other = sin(other + b) * a;".repeat(50)));
    assert!(!outline(&unrolled).contains("Loop") && outline(&rolled).contains("Loop"));
    for input in [1.1, 1.7, 2.3, 9.1] {
        assert_eq!(result_of(&unrolled, input).to_bits(), result_of(&rolled, input).to_bits());
    }
}

#[test]
fn the_dump_shows_structure_and_uniformity() {
    let shader = main_of("if (v.x < 0.5) discard; result = 2.0;");
    let expected = "\
preamble {
    u0 = 0.5
    u1 = 2.0
}
v2 = Varying(0)
v3 = FLt v2 u0
if v3 {
    discard
}
Color { target: 0, component: 0 } = u1
";
    assert_eq!(shader.to_string(), expected);
}
