//! Statements and functions, which work on a fixed set of global variables.

use super::expressions::Type;
use super::{Generator, Stage};

const MAX_NESTING: usize = 4;
const MAX_DEPTH: usize = 3;
const MAX_STATEMENTS_IN_MAIN: usize = 40;

/// `zero` keeps an index from being constant, so that one out of range compiles. Which NaN an
/// operation gives is left open, so `number` comes before whatever shows a float's bits.
const GLOBALS: &str = "
    uniform vec4 given[2];
    uniform int zero;
    uniform sampler2D image;
    const vec4 table[3] = vec4[](vec4(1, 2, 3, 4), vec4(-0.5), vec4(1e20, 0, 1e-20, 7));
    vec4 F0, F1, F2, floats[5];
    ivec4 I0, I1, I2, integers[3];
    uvec4 U0, U1, U2;
    bvec4 B0, B1, B2;
    mat4 matrix;
    #define NUMBER(T) T number(T value) { return mix(value, T(0.75), isnan(value)); }
    NUMBER(float) NUMBER(vec2) NUMBER(vec3) NUMBER(vec4)
    uvec4 bits(vec4 value) { return floatBitsToUint(number(value)); }
";

/// Variables 0 differ between invocations, 1 are the same in all, and 2 are left as they start.
const START: &str = "
    I0 = invocation * ivec4(1, 7, -3, 1) % ivec4(5, 64, 1000, 3);
    U0 = uint(invocation) * uvec4(1, 0x9e3779b9, 0x01010101, 77);
    F0 = vec4(I0) * vec4(1, 0.03125, 0.1, -0.5);
    B0 = lessThan(ivec4(U0 % 7u), ivec4(1, 3, 4, 6));
    F1 = given[0]; I1 = ivec4(given[1]); U1 = floatBitsToUint(given[1]); B1 = bvec4(I1);
    matrix = mat4(F0, F1, F0.wzyx, given[1]);
";

const RESULT: &str = "
    uvec4 sum = U0 + 3u * U1 + 5u * U2 + 7u * uvec4(I0 + 3 * I1 + 5 * I2 + 7 * integers[1]);
    sum += 11u * bits(F0) + 13u * bits(F1) + 17u * bits(F2);
    sum += 19u * bits(floats[2]) + 23u * bits(matrix[3]);
    return sum + uvec4(B0) + 2u * uvec4(B1) + 4u * uvec4(B2);
";

const SIMPLE: &str = "floats[$I1^zero]=$F4; integers[$I1%3^zero].yw=$I2; F2[$I1^zero]=$F1; \
    matrix[$I1^zero]=$F4; matrix*=matrix; F1=modf($F4,F2); F2=frexp($F4,I2); \
    U1=uaddCarry($U4,$U4,U2); umulExtended($U4,$U4,U0,U2); I1++; F0*=$F1;";

/// The jumps and calls that the enclosing statements allow at some place.
#[derive(Clone, Copy)]
struct Place {
    nesting: usize,
    in_loop: bool,
    in_function: bool,
}

impl Generator<'_> {
    pub(super) fn shader(mut self) -> String {
        let mut text = String::from(GLOBALS);
        let place = Place { nesting: 1, in_loop: false, in_function: true };
        for number in 0..self.choices.below(3) {
            let body = self.block(place);
            text += &format!("vec4 f{number}(vec4 F1, inout ivec4 I2) {{{body} return F1; }}\n");
            self.functions += 1;
        }
        text += &format!("uvec4 run(int invocation) {{{START}");
        for _ in 0..MAX_STATEMENTS_IN_MAIN {
            if !self.choices.is_spent() {
                text += &self.statement(Place { nesting: 0, in_function: false, ..place });
            }
        }
        text + RESULT + "}"
    }

    fn block(&mut self, place: Place) -> String {
        (0..=self.choices.below(3)).map(|_| self.statement(place)).collect()
    }

    /// A template whose places for expressions all give their sizes.
    fn text(&mut self, template: &str) -> String {
        self.fill(template, Type { scalar: 'F', size: 1 }, MAX_DEPTH)
    }

    fn statement(&mut self, place: Place) -> String {
        let inner = Place { nesting: place.nesting + 1, ..place };
        let (body, counter) = (Place { in_loop: true, ..inner }, format!("i{}", place.nesting));
        let choice = self.choices.below(if place.nesting < MAX_NESTING { 20 } else { 13 });
        let statement = match choice {
            7 | 8 => {
                let template = self.choices.among(SIMPLE);
                self.text(template)
            }
            9 if place.in_loop => self.text("if ($B1) ") + self.choices.among("break; continue;"),
            10 if place.in_function => self.text("if ($B1) return $F4;"),
            11 if self.stage == Stage::Fragment && place.nesting > 1 => {
                self.text("if ($B1) discard;")
            }
            12 if self.functions > 0 && self.calls_left > 0 => {
                self.calls_left -= 1;
                let function = self.choices.below(self.functions);
                self.text(&format!("F2 = f{function}($F4, I0);"))
            }
            13 | 14 => format!("{} {{{}}}", self.text("if ($B1)"), self.block(inner)),
            15 => {
                let condition = self.text("if ($B1)");
                format!("{condition} {{{}}} else {{{}}}", self.block(inner), self.block(inner))
            }
            16 | 17 => {
                let rounds = self.text(if choice == 16 { "($I1 & 3)" } else { "3" });
                let head = format!("for (int {counter} = 0; {counter} < {rounds}; {counter}++)");
                format!("{head} {{ I2.x += {counter}; {}}}", self.block(body))
            }
            18 => {
                let (body, condition) = (self.block(body), self.text("$B1"));
                format!(
                    "{{ int {counter} = 0; do {{{body}}} while (++{counter} < 3 && {condition}); }}"
                )
            }
            19 => {
                let selector = self.text("$I1");
                let [a, b, c] = [(); 3].map(|()| self.block(inner));
                format!("switch ({selector}) {{ case 0: {a} default: {b} break; case 2: {c}}}")
            }
            _ => {
                let ty = self.any_type();
                format!("{} = {};", self.variable(ty), self.fill("$T", ty, MAX_DEPTH))
            }
        };
        statement + "\n"
    }
}
