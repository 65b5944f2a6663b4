//! Every way of ending a pass, none of which changes the target.

use super::one_in;
use super::script::{Place, reset};
use super::shaders::vertex_shader;
use super::target::Shape;
use glow::*;
use tegula::PassEnd;
use tegula_conformance::{Canvas, Random};

/// The primitives of [`Ends::draw_nothing`] that are sure to fill a pass.
const MORE_THAN_THE_BUDGET: i32 = 100_000;

pub struct Ends<'a> {
    gl: &'a Canvas,
    random: Random,
    other_context: tegula::Context,
    /// Each for one view and for two.
    idle_programs: [Program; 2],
    counting_programs: [Program; 2],
    sampling_program: Program,
    query: Query,
    reasons: Vec<PassEnd>,
}

impl<'a> Ends<'a> {
    pub fn new(gl: &'a Canvas) -> Self {
        let other_context = tegula::Context::builder().share(&gl.context).build().unwrap();
        gl.context.make_current().unwrap();
        // The varyings make few primitives fill a pass.
        let programs = |statement: &str| {
            let fragment = format!(
                "#version 320 es
                precision highp float; in vec4 ballast[15]; out vec4 sum;
                layout(binding = 0) uniform atomic_uint counter;
                layout(binding = 0) uniform Mapped {{ vec4 start; }};
                void main() {{ sum = start; for (int i = 0; i < 15; i++) sum += ballast[i]; {statement} }}"
            );
            let vertex = "gl_Position = vec4(gl_VertexID & 1, gl_VertexID >> 1, 0, 10);
                for (int i = 0; i < 15; i++) ballast[i] = gl_Position + vec4(i, i + 20, i + 40, i + 60);";
            [Shape::Level, Shape::Views].map(|shape| {
                gl.program(&vertex_shader(shape, "out vec4 ballast[15];", vertex), &fragment)
            })
        };
        let compute = "#version 320 es
            layout(local_size_x = 1) in; uniform highp sampler2D image;
            layout(binding = 0) uniform atomic_uint counter;
            void main() { if (texelFetch(image, ivec2(0), 1).r > 0.5) atomicCounterIncrement(counter); }";
        unsafe {
            gl.bind_buffer_base(
                ATOMIC_COUNTER_BUFFER,
                0,
                Some(gl.buffer(ATOMIC_COUNTER_BUFFER, &[0])),
            );
            gl.bind_buffer_base(UNIFORM_BUFFER, 0, gl.create_buffer().ok());
            let flags = MAP_WRITE_BIT | MAP_PERSISTENT_BIT;
            gl.buffer_storage(UNIFORM_BUFFER, 16, None, flags | DYNAMIC_STORAGE_BIT);
            gl.map_buffer_range(UNIFORM_BUFFER, 0, 16, flags);
        }
        Self {
            gl,
            random: Random(1),
            other_context,
            idle_programs: programs(""),
            counting_programs: programs("atomicCounterIncrement(counter);"),
            sampling_program: gl.try_program(&[(COMPUTE_SHADER, compute)]).unwrap(),
            query: unsafe { gl.create_query() }.unwrap(),
            reasons: Vec::new(),
        }
    }

    pub fn perhaps_end(&mut self, place: Place) {
        if one_in(&mut self.random, 2) {
            return;
        }
        reset(self.gl, place.config);
        self.gl.context.take_pass_reports();
        if place.is_pinned || !one_in(&mut self.random, 3) {
            self.end_in_place(&place);
        } else {
            self.leave_and_return(&place);
        }
        self.gl.assert_error(NO_ERROR);
        self.reasons.extend(self.gl.context.take_pass_reports().iter().map(|pass| pass.end));
    }

    fn end_in_place(&mut self, place: &Place) {
        let (gl, idle) = (self.gl, self.idle_programs);
        unsafe {
            match self.random.integer(0..10) {
                0 => gl.flush(),
                1 => gl.finish(),
                2 => gl.delete_sync(gl.fence_sync(SYNC_GPU_COMMANDS_COMPLETE, 0).unwrap()),
                3 => {
                    let query = gl.create_query().unwrap();
                    gl.begin_query(TIME_ELAPSED, query);
                    gl.end_query(TIME_ELAPSED);
                    gl.delete_query(query);
                }
                4 => {
                    gl.begin_query(ANY_SAMPLES_PASSED, self.query);
                    self.draw_nothing(place, idle, 1);
                    gl.end_query(ANY_SAMPLES_PASSED);
                    gl.get_query_parameter_u32(self.query, QUERY_RESULT_AVAILABLE);
                }
                5 => self.draw_nothing(place, self.counting_programs, 1),
                6 => {
                    self.draw_nothing(place, idle, 1);
                    gl.buffer_sub_data_u8_slice(UNIFORM_BUFFER, 0, &[0; 4]);
                }
                7 => {
                    self.other_context.make_current().unwrap();
                    gl.context.make_current().unwrap();
                }
                8 => {
                    gl.bind_texture(TEXTURE_2D, place.target.flat_texture());
                    gl.use_program(Some(self.sampling_program));
                    gl.dispatch_compute(1, 1, 1);
                }
                // Filling a pass is slow, so after the first time it is rare.
                _ if one_in(&mut self.random, 8)
                    || !self.reasons.contains(&PassEnd::MemoryBudget) =>
                {
                    self.draw_nothing(place, idle, MORE_THAN_THE_BUDGET);
                }
                // A pass of this size goes on in the background.
                _ => {
                    self.draw_nothing(place, idle, 4100);
                    gl.flush();
                }
            }
        }
    }

    fn leave_and_return(&mut self, place: &Place) {
        let gl = self.gl;
        unsafe {
            match self.random.integer(0..3) {
                0 => drop(place.target.pictures()),
                1 => {
                    gl.bind_framebuffer(FRAMEBUFFER, Some(gl.framebuffer));
                    gl.clear_all();
                }
                _ => {
                    gl.draw_buffers(&[NONE]);
                    self.draw_nothing(place, self.idle_programs, 1);
                    gl.draw_buffers(&place.config.draw_buffers());
                }
            }
            gl.bind_framebuffer(FRAMEBUFFER, place.target.framebuffer);
        }
    }

    /// Draws small triangles that write no colour.
    fn draw_nothing(&self, place: &Place, programs: [Program; 2], triangles: i32) {
        unsafe {
            self.gl.use_program(Some(programs[usize::from(place.config.shape == Shape::Views)]));
            self.gl.color_mask(false, false, false, false);
            self.gl.draw_arrays_instanced(TRIANGLES, 0, 3, triangles);
        }
    }

    pub fn assert_every_reason_came_up(&self, has_flat_textures: bool) {
        use PassEnd::*;
        let reasons = [Flush, FramebufferChanged, ImageAccessed, MemoryBudget, SideEffects];
        for reason in reasons.into_iter().chain(has_flat_textures.then_some(Sampled)) {
            assert!(self.reasons.contains(&reason), "no pass ended by {reason:?}");
        }
    }
}
