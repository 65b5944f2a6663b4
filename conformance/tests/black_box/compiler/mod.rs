//! Shaders that are very large or very deep. Each test runs under caps on memory and time.

mod growth;
mod limits;
mod memory;
mod stack;

use glow::*;
use tegula_conformance::{GREEN, *};

/// `count` copies of `text`, with `#` replaced by each one's number and `@` by the next.
fn numbered(count: usize, text: &str) -> String {
    let copy = |n: usize| text.replace('#', &n.to_string()).replace('@', &(n + 1).to_string());
    (0..count).map(copy).collect()
}

fn nested(depth: usize, open: &str, inside: &str, close: &str) -> String {
    [&open.repeat(depth), inside, &close.repeat(depth)].concat()
}

/// Functions `f0` to `fN`, each of which gives `call` with `#` for the number of the one before.
fn chain(length: usize, call: &str) -> String {
    let links = numbered(length, &format!("float f@(float x) {{ return {call}; }}"));
    format!("float f0(float x) {{ return x * x; }} {links}")
}

/// A program whose fragment shader runs `body`, and shows green if `x` is still 1 then. The compiler
/// knows the value of neither `x` nor `i`, which is 1 too.
fn sources(globals: &str, body: &str) -> [(u32, String); 2] {
    let vertex = "#version 320 es\nin vec4 position; void main() { gl_Position = position; }";
    let fragment = format!(
        "#version 320 es
        precision highp float; precision highp int; out vec4 result;
        {globals}
        void main() {{
            float x = sign(gl_FragCoord.x); int i = int(x);
            {body}
            result = vec4(x != 1.0, x == 1.0, 0, 1);
        }}"
    );
    [(VERTEX_SHADER, vertex.into()), (FRAGMENT_SHADER, fragment)]
}

fn build(gl: &Canvas, globals: &str, body: &str) -> Result<Program, String> {
    gl.try_program(&sources(globals, body).each_ref().map(|(stage, text)| (*stage, text.as_str())))
}

#[track_caller]
fn assert_runs(gl: &Canvas, globals: &str, body: &str) {
    build(gl, globals, body).unwrap_or_else(|log| panic!("{log}"));
    gl.clear_all();
    gl.cover();
    gl.read().assert_all(GREEN);
}
