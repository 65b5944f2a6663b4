//! Scenes that move or compute data.

use super::stage::{COVER, Frame, Stage, scatter, waves};
use super::target::Target;
use anyhow::Result;
use glow::HasContext;

/// Sixteen times a frame: a new 512x512 image and 3,000 new vertices go into the texture and the
/// buffer that the last draw used, and are drawn.
pub fn streaming(gl: &Stage, screen: Target) -> Result<Frame<'_>> {
    const SIZE: i32 = 512;
    let program = gl.program(
        "layout(location = 0) in vec4 vertex; out vec2 uv;
        void main() { uv = vertex.zw; gl_Position = vec4(vertex.xy, 0, 1); }",
        "uniform sampler2D image; in vec2 uv; out vec4 result;
        void main() { result = texture(image, uv); }",
    )?;
    let batch = |batch: usize| -> Vec<[f32; 4]> {
        let vertex = |index: usize| {
            let [u, v] = [0, 1].map(|axis| {
                scatter(index / 3, axis) + 0.035 * f32::from(index % 3 == axis as usize)
            });
            [((batch % 4) as f32 + u) / 2.0 - 1.0, ((batch / 4) as f32 + v) / 2.0 - 1.0, u, v]
        };
        (0..3000).map(vertex).collect()
    };
    let batches: Vec<_> = (0..16).map(batch).collect();
    let images = [0, 1, 2].map(|seed| waves(SIZE, seed));
    gl.texture(glow::RGBA8, [SIZE; 2], 1, glow::LINEAR);
    gl.buffer(glow::ARRAY_BUFFER, &batches[0], glow::STREAM_DRAW);
    gl.interleave(&[4]);
    unsafe { gl.use_program(Some(program)) };
    Ok(Box::new(move |frame| {
        screen.begin(gl);
        for (index, vertices) in batches.iter().enumerate() {
            gl.upload(SIZE, &images[(index + frame as usize) % images.len()]);
            unsafe {
                gl.buffer_sub_data_u8_slice(glow::ARRAY_BUFFER, 0, bytemuck::cast_slice(vertices));
                gl.draw_arrays(glow::TRIANGLES, 0, vertices.len() as i32);
            }
        }
        Ok(())
    }))
}

/// The plain fill, read into the program's memory.
pub fn read_back(gl: &Stage, screen: Target) -> Result<Frame<'_>> {
    let (mut fill, mut bytes) = (super::pixels::fill(gl, screen)?, Vec::new());
    Ok(Box::new(move |frame| {
        fill(frame)?;
        Target::drop_depth(gl);
        screen.read(gl, &mut bytes);
        Ok(())
    }))
}

/// A separable 5x5 blur of the whole screen, through shared memory with two barriers.
pub fn compute(gl: &Stage, screen: Target) -> Result<Frame<'_>> {
    let blur = "
        layout(local_size_x = 16, local_size_y = 12) in;
        layout(rgba8, binding = 0) writeonly uniform highp image2D blurred;
        uniform sampler2D image;
        shared vec4 texels[16 * 20], rows[16 * 16];
        const float WEIGHTS[5] = float[](0.0625, 0.25, 0.375, 0.25, 0.0625);
        void main() {
            int self = int(gl_LocalInvocationIndex);
            ivec2 origin = ivec2(gl_WorkGroupID.xy * gl_WorkGroupSize.xy) - 2;
            for (int i = self; i < 16 * 20; i += 192)
                texels[i] = texelFetch(image, (origin + ivec2(i % 20, i / 20)) & 255, 0);
            barrier();
            for (int i = self; i < 16 * 16; i += 192) {
                vec4 sum = vec4(0);
                for (int tap = 0; tap < 5; tap++) sum += WEIGHTS[tap] * texels[i / 16 * 20 + i % 16 + tap];
                rows[i] = sum;
            }
            barrier();
            vec4 sum = vec4(0);
            for (int tap = 0; tap < 5; tap++) sum += WEIGHTS[tap] * rows[self + 16 * tap];
            imageStore(blurred, ivec2(gl_GlobalInvocationID.xy), sum);
        }";
    gl.link("310 es", &[(glow::COMPUTE_SHADER, blur)])?;
    screen.bind(gl);
    let blurred = screen.add_texture(gl, glow::COLOR_ATTACHMENT0, glow::RGBA8, glow::NEAREST);
    gl.texture(glow::RGBA8, [256; 2], 1, glow::NEAREST);
    gl.upload(256, &waves(256, 1));
    unsafe { gl.bind_image_texture(0, Some(blurred), 0, false, 0, glow::WRITE_ONLY, glow::RGBA8) };
    Ok(Box::new(move |_| {
        unsafe {
            gl.dispatch_compute(screen.size[0] as u32 / 16, screen.size[1] as u32 / 12, 1);
            gl.memory_barrier(glow::ALL_BARRIER_BITS);
        }
        Ok(())
    }))
}

/// Compiles and links a lighting program that was never seen before, and draws 64x64 pixels.
pub fn new_program(gl: &Stage, screen: Target) -> Result<Frame<'_>> {
    screen.begin(gl);
    unsafe { gl.viewport(0, 0, 64, 64) };
    Ok(Box::new(move |frame| {
        let unique = 1.0 + f64::from(frame) * 1e-4;
        let main = format!(
            "in vec2 uv; out vec4 result;
            void main() {{ result = vec4(lit(vec3(uv, -8), vec3(uv, 1), vec3(uv, {unique:.4})), 1); }}"
        );
        let vertex = COVER.replace("layer, 1", &format!("layer, {unique:.4}"));
        let program = gl.program(&vertex, &[super::props::LIGHTS, &main].concat())?;
        gl.cover();
        unsafe { gl.delete_program(program) };
        Ok(())
    }))
}
