//! Programs that draw to every shape of framebuffer.

use super::target::Shape;
use glow::*;
use std::cell::RefCell;
use std::collections::HashMap;
use tegula_conformance::Canvas;

/// A fragment shader's declarations and statements. Its inputs are `tint` and `centred`.
pub type Fragment = (&'static str, &'static str);

const WRITES: &str = "layout(location = 0) out vec4 first;";
const FETCHES: &str = "layout(location = 0) inout vec4 first;";

/// One for each way through the tile.
pub const PAINTS: [Fragment; 11] = [
    (WRITES, "first = tint;"),
    (WRITES, "first = tint;"),
    (WRITES, "first = tint * 3.0 - 1.0;"),
    (WRITES, "if (fract(tint.r * 9.0) < 0.3) discard; first = tint;"),
    (WRITES, "if (fract(tint.r * 9.0) < 0.3) discard; first = fract(centred * 20.0);"),
    (WRITES, "gl_FragDepth = tint.g; first = tint;"),
    (WRITES, "first = fract(tint + float(gl_SampleID) * 0.3);"),
    (WRITES, "first = tint * (0.3 + fwidth(float(gl_HelperInvocation)));"),
    (WRITES, "first = fract(tint + gl_LastFragDepthARM * 5.0);"),
    (FETCHES, "first = fract(first * 1.7 + tint);"),
    (FETCHES, "first = fract(fwidth(first) * 0.9 + tint);"),
];

/// Adds every sample's depth and stencil to its colour.
pub const SHOW_DEPTH_AND_STENCIL: Fragment = (
    FETCHES,
    "float stencil = float(gl_LastFragStencilARM * (gl_SampleID + 1));
    first = fract(first + gl_LastFragDepthARM * 997.0 + stencil * 0.37);",
);

pub const FILL_LOCAL_STORAGE: Fragment =
    ("__pixel_localEXT Pixel { layout(rgba8) vec4 kept; };", "kept = fract(kept * 1.7 + tint);");
pub const SHOW_LOCAL_STORAGE: Fragment = (
    "__pixel_local_inEXT Pixel { layout(rgba8) vec4 kept; }; layout(location = 0) out vec4 first;",
    "first = kept;",
);

#[derive(Default)]
pub struct Programs(RefCell<HashMap<(Shape, Fragment), Program>>);

impl Programs {
    pub fn use_one(&self, gl: &Canvas, shape: Shape, fragment: Fragment) {
        let mut programs = self.0.borrow_mut();
        let program =
            programs.entry((shape, fragment)).or_insert_with(|| link(gl, shape, fragment));
        unsafe { gl.use_program(Some(*program)) };
    }
}

fn link(gl: &Canvas, shape: Shape, (declarations, statements): Fragment) -> Program {
    let vertex = vertex_shader(
        shape,
        "in vec4 position, color; out Corner { vec4 tint; centroid vec4 centred; };",
        "gl_Position = position; gl_PointSize = 3.0; tint = centred = color;",
    );
    let geometry = "#version 320 es
        layout(triangles) in; layout(triangle_strip, max_vertices = 3) out;
        in Corner { vec4 tint; centroid vec4 centred; } corners[];
        out Corner { vec4 tint; centroid vec4 centred; };
        void main() {
            for (int i = 0; i < 3; i++) {
                gl_Position = gl_in[i].gl_Position; tint = centred = corners[i].tint;
                gl_Layer = int(corners[0].tint.b > 0.5);
                EmitVertex();
            }
        }";
    let (outputs, others) = if statements.contains("first") {
        (
            "layout(location = 1) out vec4 second; layout(location = 2) out uvec4 third;",
            "second = tint.gbar; third = uvec4(tint * 200.0);",
        )
    } else {
        ("", "")
    };
    let fragment = format!(
        "#version 320 es
        #extension GL_EXT_shader_framebuffer_fetch : require
        #extension GL_ARM_shader_framebuffer_fetch_depth_stencil : require
        #extension GL_EXT_shader_pixel_local_storage : require
        precision highp float; precision highp int;
        in Corner {{ vec4 tint; centroid vec4 centred; }}; {outputs} {declarations}
        void main() {{ {statements} {others} }}"
    );
    let mut stages = vec![(VERTEX_SHADER, &*vertex), (FRAGMENT_SHADER, &*fragment)];
    stages.extend((shape == Shape::Layered).then_some((GEOMETRY_SHADER, geometry)));
    gl.try_program(&stages).unwrap_or_else(|log| panic!("{log}"))
}

/// Views see the scene from different places.
pub fn vertex_shader(shape: Shape, declarations: &str, statements: &str) -> String {
    let (views, shift) = match shape {
        Shape::Views => (
            "#extension GL_OVR_multiview2 : require\nlayout(num_views = 2) in;",
            "gl_Position.x += 0.03 * float(gl_ViewID_OVR);",
        ),
        _ => ("", ""),
    };
    format!("#version 320 es\n{views}\n{declarations} void main() {{ {statements} {shift} }}")
}
