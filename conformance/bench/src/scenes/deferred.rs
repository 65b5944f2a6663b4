//! Deferred shading with 48 lights, in two ways that differ only in where the G-buffer lives.
//!
//! Both keep 128 bits a pixel: albedo, normal, distance, and the light gathered so far.

use super::props::{self, FOCUS, LIGHTS, Rings, VERTEX};
use super::stage::{COVER, Frame, Stage, scatter};
use super::target::Target;
use anyhow::Result;
use glow::HasContext;

const LAMPS: usize = 48;
const LOCAL_STORAGE: u32 = 0x8f64;

const SURFACE: &str = "
    uniform vec4 paint;
    in vec3 place, normal;
    vec4 packed_normal() { return vec4(normalize(normal) * 0.5 + 0.5, 0); }";

/// A square on the screen around each lamp's reach.
const LAMP_VERTEX: &str = "
    layout(location = 0) in vec3 lamp;
    layout(location = 1) in vec3 color;
    uniform mat4 view; uniform vec4 focus;
    flat out vec3 lamp_place, lamp_color;
    out vec2 ray;
    void main() {
        lamp_place = (view * vec4(lamp, 1)).xyz;
        lamp_color = color;
        vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0;
        ray = (lamp_place.xy + 1.9 * corner) / -lamp_place.z;
        gl_Position = vec4(ray * focus.xy, 0, 1);
    }";

const LAMP_LIGHT: &str = "
    flat in vec3 lamp_place, lamp_color;
    in vec2 ray;
    vec3 lamp_light(vec4 albedo, vec4 normal, float away) {
        vec3 place = vec3(ray, -1) * away, to_lamp = lamp_place - place;
        float fade = max(1.0 - dot(to_lamp, to_lamp) / 2.56, 0.0);
        return fade * lamp_color * shine(place, normal.xyz * 2.0 - 1.0, albedo.rgb, to_lamp);
    }";

const TONE: &str = "
    out vec4 result;
    vec4 tone(vec4 albedo, vec3 light) { light += 0.1 * albedo.rgb; return vec4(light / (0.5 + light), 1); }";

/// The programs and data that the two ways of deferred shading share.
struct Passes {
    rings: Rings,
    lamps: glow::VertexArray,
    surface: glow::Program,
    lamp: glow::Program,
    tone: glow::Program,
}

impl Passes {
    fn new(gl: &Stage, version: &str, [surface, lamp, tone]: [&str; 3]) -> Result<Self> {
        let link = |vertex, fragment: &[&str]| {
            let fragment = fragment.concat();
            gl.link(version, &[(glow::VERTEX_SHADER, vertex), (glow::FRAGMENT_SHADER, &fragment)])
        };
        let surface = link(VERTEX, &[SURFACE, surface])?;
        let tone = link(COVER, &[TONE, tone])?;
        let lamp = link(LAMP_VERTEX, &[LIGHTS, LAMP_LIGHT, lamp])?;
        gl.set(lamp, "view", &props::camera().0);
        gl.set(lamp, "focus", [FOCUS; 2].as_flattened());

        let describe = |index| {
            let [x, y, z, red, green, blue] = [0, 1, 2, 3, 4, 5].map(|part| scatter(index, part));
            [16.0 * x - 8.0, 0.3 + y, 3.0 - 11.0 * z, 2.0 * red, 2.0 * green, 2.0 * blue]
        };
        gl.buffer(
            glow::ARRAY_BUFFER,
            &(0..LAMPS).map(describe).collect::<Vec<_>>(),
            glow::STATIC_DRAW,
        );
        let lamps = gl.interleave(&[3, 3]);
        (0..2).for_each(|location| unsafe { gl.vertex_attrib_divisor(location, 1) });
        Ok(Self { rings: Rings::new(gl), lamps, surface, lamp, tone })
    }

    fn draw_surfaces(&self, gl: &Stage, frame: u32) {
        self.rings.draw(gl, self.surface, frame, props::camera(), FOCUS);
    }

    fn draw_lamps(&self, gl: &Stage) {
        unsafe {
            gl.use_program(Some(self.lamp));
            gl.bind_vertex_array(Some(self.lamps));
            gl.draw_arrays_instanced(glow::TRIANGLE_STRIP, 0, 4, LAMPS as i32);
        }
    }
}

/// Three passes, with the G-buffer in textures.
pub fn render_targets(gl: &Stage, screen: Target) -> Result<Frame<'_>> {
    let surface = "
        layout(location = 0) out vec4 albedo;
        layout(location = 1) out vec4 facing;
        layout(location = 2) out float away;
        void main() { albedo = paint; facing = packed_normal(); away = -place.z; }";
    let lamp = "
        uniform sampler2D albedo, facing, away;
        out vec3 light;
        void main() {
            ivec2 p = ivec2(gl_FragCoord.xy);
            light = lamp_light(texelFetch(albedo, p, 0), texelFetch(facing, p, 0), texelFetch(away, p, 0).r);
        }";
    let tone = "
        uniform sampler2D albedo, light;
        void main() {
            ivec2 p = ivec2(gl_FragCoord.xy);
            result = tone(texelFetch(albedo, p, 0), texelFetch(light, p, 0).rgb);
        }";
    let passes = Passes::new(gl, "300 es", [surface, lamp, tone])?;

    let surfaces = Target::new(gl, screen.size);
    let attachments = [0, 1, 2].map(|index| glow::COLOR_ATTACHMENT0 + index);
    let [albedo, facing, away] = [(0, glow::RGBA8), (1, glow::RGB10_A2), (2, glow::R32F)]
        .map(|(index, format)| surfaces.add_texture(gl, attachments[index], format, glow::NEAREST));
    surfaces.add_renderbuffer(gl, glow::DEPTH_ATTACHMENT, glow::DEPTH_COMPONENT24, 0);
    unsafe { gl.draw_buffers(&attachments) };
    let lights = Target::new(gl, screen.size);
    let light = lights.add_texture(gl, attachments[0], glow::R11F_G11F_B10F, glow::NEAREST);

    Ok(Box::new(move |frame| {
        surfaces.begin(gl);
        passes.draw_surfaces(gl, frame);
        Target::drop_depth(gl);

        lights.begin(gl);
        gl.sample(passes.lamp, &[("albedo", albedo), ("facing", facing), ("away", away)]);
        gl.add_fragments(true);
        passes.draw_lamps(gl);
        gl.add_fragments(false);

        screen.begin(gl);
        gl.sample(passes.tone, &[("albedo", albedo), ("light", light)]);
        gl.cover();
        Ok(())
    }))
}

/// One pass, with the G-buffer in pixel local storage.
pub fn local_storage(gl: &Stage, screen: Target) -> Result<Frame<'_>> {
    let members = "Pixel {
        layout(rgba8) vec4 albedo;
        layout(rgb10_a2) vec4 facing;
        layout(r32f) float away;
        layout(r11f_g11f_b10f) vec3 light;
    };";
    let stages = [
        ("_out", "albedo = paint; facing = packed_normal(); away = -place.z; light = vec3(0);"),
        ("", "light += lamp_light(albedo, facing, away);"),
        ("_in", "result = tone(albedo, light);"),
    ]
    .map(|(access, body)| format!("__pixel_local{access}EXT {members} void main() {{ {body} }}"));
    let version = "300 es\n#extension GL_EXT_shader_pixel_local_storage : require";
    let passes = Passes::new(gl, version, stages.each_ref().map(String::as_str))?;

    Ok(Box::new(move |frame| {
        screen.bind(gl);
        unsafe { gl.enable(LOCAL_STORAGE) };
        screen.begin(gl);
        passes.draw_surfaces(gl, frame);
        passes.draw_lamps(gl);
        unsafe { gl.use_program(Some(passes.tone)) };
        gl.cover();
        Target::drop_depth(gl);
        unsafe { gl.disable(LOCAL_STORAGE) };
        Ok(())
    }))
}
