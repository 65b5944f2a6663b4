//! Random clears, draws, invalidations and copies.

use super::shaders::*;
use super::target::{Config, Sampling, Shape, Target};
use super::{one_in, pick};
use glow::*;
use tegula_conformance::{Canvas, Random};

const STEPS: usize = 40;
const LOCAL_STORAGE: u32 = 0x8f64;
const CAPABILITIES: [u32; 7] =
    [BLEND, DEPTH_TEST, STENCIL_TEST, SCISSOR_TEST, DITHER, SAMPLE_ALPHA_TO_COVERAGE, CULL_FACE];

/// A place between two calls. The target is bound, and must be again afterwards. The script sets any
/// other state that it needs.
pub struct Place<'a> {
    pub config: &'a Config,
    pub target: &'a Target<'a>,
    /// Pixel local storage is on, so the framebuffer cannot be changed.
    pub is_pinned: bool,
}

pub struct Script<'a> {
    gl: &'a Canvas,
    config: &'a Config,
    programs: &'a Programs,
    random: Random,
    /// The first is bound.
    targets: [Target<'a>; 2],
}

impl<'a> Script<'a> {
    pub fn new(gl: &'a Canvas, config: &'a Config, programs: &'a Programs, random: Random) -> Self {
        let targets = [(); 2].map(|()| Target::new(gl, config));
        Self { gl, config, programs, random, targets }
    }

    /// Calls `between` after each step, and returns the pictures of the colour attachments: as the
    /// steps left them, and with depth and stencil added.
    pub fn run(mut self, between: &mut dyn FnMut(Place)) -> Vec<Vec<[u32; 4]>> {
        self.switch_targets();
        for _ in 0..STEPS {
            self.step(between);
            between(self.place(false));
        }
        let mut pictures = Vec::new();
        for _ in 0..2 {
            pictures.extend(self.targets[0].pictures());
            self.switch_targets();
        }
        for _ in 0..2 {
            reset(self.gl, self.config);
            self.programs.use_one(self.gl, self.config.shape, SHOW_DEPTH_AND_STENCIL);
            self.cover();
            pictures.extend(self.targets[0].pictures());
            self.switch_targets();
        }
        pictures
    }

    fn place(&self, is_pinned: bool) -> Place<'_> {
        Place { config: self.config, target: &self.targets[0], is_pinned }
    }

    fn step(&mut self, between: &mut dyn FnMut(Place)) {
        let (gl, attachments) = (self.gl, &self.config.attachments);
        let attachment = self.random.bits() as usize % attachments.len();
        self.set_state();
        match self.random.integer(0..32) {
            0..=3 => self.clear(),
            4..=5 => self.invalidate(),
            6..=8 => {
                let rect = self.rect();
                self.targets[0].copy_from(&self.targets[1], attachment, rect);
            }
            9 => self.switch_targets(),
            10 => unsafe {
                gl.framebuffer_renderbuffer(
                    FRAMEBUFFER,
                    attachments[attachment].0,
                    RENDERBUFFER,
                    None,
                );
                self.targets[0].attach(attachment);
            },
            11 => unsafe {
                let all = self.config.draw_buffers();
                gl.draw_buffers(&all.map(|it| pick(&mut self.random, &[it, NONE])));
                self.paint();
                gl.draw_buffers(&all);
            },
            12 if self.config.sampling == Sampling::Single => self.use_local_storage(between),
            _ => self.paint(),
        }
    }

    fn switch_targets(&mut self) {
        self.targets.swap(0, 1);
        unsafe { self.gl.bind_framebuffer(FRAMEBUFFER, self.targets[0].framebuffer) };
    }

    fn set_state(&mut self) {
        reset(self.gl, self.config);
        let [x, y, width, height] = self.rect();
        let (gl, random) = (self.gl, &mut self.random);
        let comparisons = [LESS, LESS, LEQUAL, GREATER, GEQUAL, NOTEQUAL, ALWAYS];
        let operations = [KEEP, INCR_WRAP, INVERT, REPLACE];
        unsafe {
            for (capability, odds) in CAPABILITIES.into_iter().zip([3, 2, 3, 4, 2, 8, 8]) {
                if one_in(random, odds) {
                    gl.enable(capability);
                }
            }
            gl.scissor(x, y, width, height);
            gl.blend_func(SRC_ALPHA, pick(random, &[ONE_MINUS_SRC_ALPHA, ONE, SRC_COLOR]));
            gl.depth_func(pick(random, &comparisons));
            gl.depth_mask(!one_in(random, 3));
            gl.stencil_func(pick(random, &comparisons), random.integer(0..3), 0xff);
            gl.stencil_op(KEEP, pick(random, &operations), pick(random, &operations));
            gl.stencil_mask(pick(random, &[0xff, 0xff, 0x01, 0]));
            if one_in(random, 6) {
                let [red, green, blue, alpha] = [(); 4].map(|()| one_in(random, 2));
                gl.color_mask(red, green, blue, alpha);
            }
        }
    }

    fn rect(&mut self) -> [i32; 4] {
        let [x, y] = self.config.size.map(|side| self.random.integer(0..side));
        let [width, height] = self.config.size;
        [x, y, self.random.integer(1..width - x + 1), self.random.integer(1..height - y + 1)]
    }

    fn clear(&mut self) {
        let (gl, random) = (self.gl, &mut self.random);
        // Few values come up, so that tiles are often cleared to what they hold.
        let color = [pick(random, &[0.0, 0.3]); 4];
        unsafe {
            for buffer in (0..2).filter(|_| one_in(random, 2)) {
                gl.clear_buffer_f32_slice(COLOR, buffer, &color);
            }
            if one_in(random, 2) {
                gl.clear_buffer_u32_slice(COLOR, 2, &[7; 4]);
            }
            gl.clear_depth_f32(pick(random, &[1.0, 0.5]));
            gl.clear_stencil(random.integer(0..2));
            let (depth, stencil) = (DEPTH_BUFFER_BIT, STENCIL_BUFFER_BIT);
            gl.clear(pick(random, &[depth, stencil, depth | stencil]));
        }
    }

    fn invalidate(&mut self) {
        let points = [COLOR_ATTACHMENT0, COLOR_ATTACHMENT1, DEPTH_ATTACHMENT, STENCIL_ATTACHMENT];
        let points = Vec::from_iter(points.into_iter().filter(|_| one_in(&mut self.random, 2)));
        let [x, y, width, height] = self.rect();
        if one_in(&mut self.random, 4) {
            unsafe { self.gl.invalidate_sub_framebuffer(FRAMEBUFFER, &points, x, y, width, height) }
        } else {
            unsafe { self.gl.invalidate_framebuffer(FRAMEBUFFER, &points) }
        }
    }

    fn use_local_storage(&mut self, between: &mut dyn FnMut(Place)) {
        unsafe { self.gl.enable(LOCAL_STORAGE) };
        for fragment in [FILL_LOCAL_STORAGE, FILL_LOCAL_STORAGE, SHOW_LOCAL_STORAGE] {
            between(self.place(true));
            self.set_state();
            self.programs.use_one(self.gl, self.config.shape, fragment);
            self.draw_shapes();
        }
        between(self.place(true));
        unsafe { self.gl.disable(LOCAL_STORAGE) };
    }

    fn paint(&mut self) {
        self.programs.use_one(self.gl, self.config.shape, pick(&mut self.random, &PAINTS));
        if one_in(&mut self.random, 10) { self.cover() } else { self.draw_shapes() }
    }

    /// A few large primitives, or enough small ones for more than one geometry job.
    fn draw_shapes(&mut self) {
        let random = &mut self.random;
        let (triangles, reach) = pick(random, &[(2, 1.5), (2, 1.5), (30, 0.4), (400, 0.15)]);
        let mut positions = Vec::new();
        for _ in 0..triangles {
            let [x, y] = [(); 2].map(|()| random.float(-1.0..1.0));
            for _ in 0..3 {
                let [right, up] = [(); 2].map(|()| random.float(-reach..reach));
                positions.push([x + right, y + up, random.float(-1.0..1.0), 1.0]);
            }
        }
        let mode = match self.config.shape {
            Shape::Layered => TRIANGLES,
            _ => pick(random, &[TRIANGLES, TRIANGLES, TRIANGLES, TRIANGLES, LINES, POINTS]),
        };
        let colors = positions.iter().map(|_| [(); 4].map(|()| random.float(0.0..1.0)));
        draw(self.gl, mode, &positions, &Vec::from_iter(colors));
    }

    /// The blue of a triangle chooses its layer.
    fn cover(&self) {
        let corners = [[-2.0, -2.0, -0.5, 1.0], [9.0, -2.0, 0.9, 1.0], [-2.0, 9.0, 0.2, 1.0]];
        let colors = [[[0.9, 0.5, 0.2, 0.7]; 3], [[0.1, 0.4, 0.8, 0.6]; 3]];
        draw(self.gl, TRIANGLES, &corners.repeat(2), colors.as_flattened());
    }
}

fn draw(gl: &Canvas, mode: u32, positions: &[[f32; 4]], colors: &[[f32; 4]]) {
    let buffers = [gl.attribute(0, positions), gl.attribute(1, colors)];
    unsafe {
        gl.draw_arrays(mode, 0, positions.len() as i32);
        for (location, buffer) in (0..).zip(buffers) {
            gl.disable_vertex_attrib_array(location);
            gl.delete_buffer(buffer);
        }
    }
}

/// No test, blending or mask is in effect.
pub fn reset(gl: &Canvas, config: &Config) {
    unsafe {
        CAPABILITIES.into_iter().for_each(|capability| gl.disable(capability));
        gl.color_mask(true, true, true, true);
        gl.viewport(0, 0, config.size[0], config.size[1]);
    }
}
