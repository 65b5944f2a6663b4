//! The few meshes that the village is made of, and a scene of their instances.

use crate::Result;
use crate::demo::mesh::{Batch, Instance, Mesh, transformed};
use crate::demo::stage::Random;
use glam::{Mat4, Vec3, vec3};
use libm::{sincosf, sinf};
use std::collections::BTreeMap;
use std::f32::consts::PI;
use tegula::glow;

/// Each shape is one unit wide and deep about the origin, and stands on y = 0.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Shape {
    Block,
    Gable,
    Arch,
    Column,
    Ball,
    /// A coarse ball, for leaves and the dome's scales.
    Bead,
    /// A gutter and a cap side by side, with the lower end at z = 0.5.
    Tile,
}

/// The numbers are those of `solid.frag`.
#[derive(Clone, Copy)]
pub enum Material {
    Plaster = 0,
    Clay = 1,
    Glaze = 2,
    Leaf = 3,
    Gold = 4,
    Lamp = 5,
}

impl Shape {
    fn mesh(self) -> Mesh {
        match self {
            Self::Block => Mesh::block(),
            Self::Gable => Mesh::prism(&[[-0.5, 0.0], [0.5, 0.0], [0.0, 1.0]]),
            Self::Arch => {
                let curve = (0..=8).map(|step| sincosf(step as f32 * PI / 8.0));
                let top = curve.map(|(sin, cos)| [0.5 * cos, 0.75 + 0.25 * sin]);
                Mesh::prism(&[[-0.5, 0.0], [0.5, 0.0]].into_iter().chain(top).collect::<Vec<_>>())
            }
            Self::Column => Mesh::column(),
            Self::Ball => Mesh::ball([24, 12]),
            Self::Bead => Mesh::ball([6, 3]),
            Self::Tile => Mesh::default()
                .surface([10, 1], tile)
                .surface([10, 1], |u, v| tile(u, 0.0) - Vec3::Y * 0.22 * (1.0 - v)),
        }
    }
}

/// A round cap over three fifths of the width, and a shallow gutter beside it. The lower end is
/// raised, to rest on the next tile.
fn tile(across: f32, along: f32) -> Vec3 {
    let (x, y) = if across < 0.7 {
        let (sin, cos) = sincosf(across / 0.7 * PI);
        (0.3 - 0.3 * cos, 0.75 * sin)
    } else {
        let gutter = (across - 0.7) / 0.3;
        (0.6 + 0.42 * gutter, -0.25 * sinf(gutter * PI))
    };
    vec3(x - 0.5, 0.25 + y * (1.0 - 0.15 * along) + 0.3 * (1.0 - along), 0.5 - along)
}

#[derive(Default)]
pub struct Scene {
    instances: BTreeMap<Shape, Vec<Instance>>,
    pub random: Random,
}

/// A linear colour and what it covers.
pub type Finish = (Vec3, Material);

impl Scene {
    /// Puts a shape of `size` at `position` in the coordinates of `frame`.
    pub fn add(&mut self, shape: Shape, frame: Mat4, position: Vec3, size: Vec3, finish: Finish) {
        let transform = frame * Mat4::from_translation(position) * Mat4::from_scale(size);
        let finish = finish.0.extend(f32::from(finish.1 as u8));
        self.instances.entry(shape).or_default().push(transformed(transform, finish));
    }

    pub fn upload<'a>(&self, gl: &'a glow::Context) -> Result<Vec<Batch<'a>>> {
        self.instances.iter().map(|(shape, all)| Batch::upload(gl, &shape.mesh(), all)).collect()
    }
}
