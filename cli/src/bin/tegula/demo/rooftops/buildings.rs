//! Houses, the church and trees. Lengths are in metres, and a frame's origin is at the eaves.

use super::shapes::Material::{Clay, Glaze, Gold, Lamp, Leaf, Plaster};
use super::shapes::Shape::{Arch, Ball, Bead, Block, Column, Gable, Tile};
use super::shapes::{Finish, Scene};
use glam::{Mat4, Vec3, vec3};
use libm::{cosf, powf, sinf, tanf};
use std::f32::consts::{FRAC_PI_2, PI, TAU};

const PITCH: f32 = 0.42;
const TILE: Vec3 = vec3(0.33, 0.13, 0.42);
/// Walls reach this far down, to meet the hillside wherever it is.
const WALL_HEIGHT: f32 = 24.0;

const TRIM: Finish = (vec3(0.8, 0.74, 0.64), Plaster);
const SHADE: Finish = (vec3(0.03, 0.025, 0.03), Plaster);
const GILT: Finish = (vec3(1.0, 0.68, 0.22), Gold);
const CLAYS: [Vec3; 6] = [
    vec3(0.50, 0.14, 0.055),
    vec3(0.56, 0.19, 0.07),
    vec3(0.46, 0.12, 0.05),
    vec3(0.60, 0.25, 0.11),
    vec3(0.33, 0.10, 0.055),
    vec3(0.54, 0.16, 0.06),
];
const SHUTTERS: [Vec3; 3] = [vec3(0.03, 0.2, 0.2), vec3(0.05, 0.16, 0.36), vec3(0.07, 0.17, 0.06)];

fn moved(frame: Mat4, x: f32, y: f32, z: f32) -> Mat4 {
    frame * Mat4::from_translation(vec3(x, y, z))
}

/// `count` frames evenly around the y axis.
fn around(frame: Mat4, count: u32) -> impl Iterator<Item = Mat4> {
    (0..count).map(move |index| frame * Mat4::from_rotation_y(index as f32 * TAU / count as f32))
}

/// The middles of as many cells of about `step` as fill `length`, centred on zero.
fn spaced(length: f32, step: f32) -> impl Iterator<Item = f32> {
    let count = (length / step).round();
    (0..count as u32).map(move |index| ((index as f32 + 0.5) / count - 0.5) * length)
}

impl Scene {
    /// The ridge runs along x.
    pub fn house(&mut self, frame: Mat4, [length, depth]: [f32; 2], color: Vec3) {
        let (wall, rise) = ((color, Plaster), 0.5 * depth * tanf(PITCH));
        self.add(Block, frame, Vec3::Y * -WALL_HEIGHT, vec3(length, WALL_HEIGHT, depth), wall);
        self.add(Block, frame, Vec3::Y * -0.3, vec3(length + 0.2, 0.2, depth + 0.3), TRIM);
        let end = frame * Mat4::from_rotation_y(FRAC_PI_2);
        self.add(Gable, end, Vec3::ZERO, vec3(depth, rise, length), wall);
        self.roof(moved(frame, 0.0, rise, 0.0), length + 0.6, 0.5 * depth / cosf(PITCH) + 0.5);

        let along = self.random.between(-0.35, 0.35) * length;
        self.chimney(moved(frame, along, 0.5 * rise, -0.2 * depth), wall);
        let shutters = (self.random.pick(&SHUTTERS), Plaster);
        let sides = [(length, depth), (depth, length)].into_iter().cycle();
        for (side, (width, across)) in around(frame, 4).zip(sides) {
            for x in spaced(width, 2.6) {
                for y in [-2.4, -5.3, -8.2] {
                    self.window(moved(side, x, y, 0.5 * across), shutters);
                }
            }
        }
    }

    /// Two slopes down from a ridge at the origin.
    fn roof(&mut self, ridge: Mat4, length: f32, run: f32) {
        let weathering = self.random.between(0.75, 1.1);
        for side in around(ridge, 2) {
            let slope = moved(side * Mat4::from_rotation_x(PITCH), 0.0, 0.0, 0.5 * run);
            let boards = (vec3(0.12, 0.05, 0.03), Plaster);
            self.add(Block, slope, Vec3::Y * -0.06, vec3(length - 0.1, 0.06, run - 0.1), boards);
            for x in spaced(length, TILE.x) {
                for z in spaced(run, TILE.z) {
                    let clay =
                        self.random.pick(&CLAYS) * weathering * self.random.between(0.85, 1.15);
                    let askew = Mat4::from_rotation_y(self.random.between(-0.025, 0.025));
                    let place =
                        moved(slope, x, 0.0, z + self.random.between(-0.025, 0.025)) * askew;
                    self.add(Tile, place, Vec3::ZERO, TILE * vec3(1.03, 1.0, 1.2), (clay, Clay));
                }
            }
        }
        for x in spaced(length, 0.45) {
            let lying = moved(ridge, x, 0.06, 0.0) * Mat4::from_rotation_z(FRAC_PI_2 + 0.07);
            let clay = (self.random.pick(&CLAYS) * weathering, Clay);
            self.add(Column, lying, Vec3::Y * -0.25, vec3(0.3, 0.5, 0.34), clay);
        }
    }

    fn chimney(&mut self, frame: Mat4, wall: Finish) {
        self.add(Block, frame, Vec3::ZERO, vec3(0.6, 1.6, 0.6), wall);
        self.add(Block, frame, Vec3::Y * 1.5, vec3(0.78, 0.1, 0.78), TRIM);
        self.add(Block, frame, Vec3::Y * 1.6, vec3(0.44, 0.25, 0.44), SHADE);
        for side in around(frame, 4) {
            self.add(Block, side, vec3(0.24, 1.6, 0.24), vec3(0.13, 0.25, 0.13), wall);
        }
        self.add(Gable, frame, Vec3::Y * 1.85, vec3(0.9, 0.3, 0.8), (CLAYS[0], Clay));
    }

    fn window(&mut self, sill: Mat4, shutters: Finish) {
        let is_lit = self.random.between(0.0, 1.0) < 0.18;
        let pane = if is_lit { (vec3(1.0, 0.5, 0.14), Lamp) } else { (SHADE.0, Glaze) };
        self.add(Block, sill, Vec3::Y * -0.1, vec3(0.98, 1.55, 0.06), TRIM);
        self.add(Block, sill, Vec3::Y * -0.12, vec3(1.15, 0.1, 0.3), TRIM);
        self.add(Block, sill, Vec3::ZERO, vec3(0.74, 1.32, 0.08), pane);
        self.add(Block, sill, Vec3::ZERO, vec3(0.05, 1.32, 0.11), TRIM);
        self.add(Block, sill, Vec3::Y * 0.85, vec3(0.74, 0.04, 0.11), TRIM);
        for x in [-0.62, 0.62] {
            self.add(Block, sill, Vec3::X * x, vec3(0.4, 1.35, 0.16), shutters);
        }
    }

    /// A drum with arched windows, under a dome of glazed scales and a lantern.
    pub fn dome(&mut self, frame: Mat4, radius: f32) {
        let round = |radius: f32, height| vec3(2.0 * radius, height, 2.0 * radius);
        let (wall, drum) = ((vec3(0.82, 0.68, 0.46), Plaster), 1.1 * radius);
        self.add(Column, frame, Vec3::Y * -WALL_HEIGHT, round(radius, WALL_HEIGHT), wall);
        for (y, overhang) in [(-0.15, 0.4), (-0.4, 0.22), (-drum, 0.25)] {
            self.add(Column, frame, Vec3::Y * y, round(radius + overhang, 0.22), TRIM);
        }
        for side in around(frame, 12) {
            let (place, size) = (vec3(0.0, -0.82 * drum, radius), vec3(0.2, 0.55, 0.0) * radius);
            self.add(Arch, side, place - Vec3::Y * 0.1, size + vec3(0.3, 0.28, 0.1), TRIM);
            self.add(Arch, side, place, size + Vec3::Z * 0.14, (SHADE.0, Glaze));
            let pilaster = side * Mat4::from_rotation_y(PI / 12.0);
            self.add(Block, pilaster, vec3(0.0, -drum, radius), vec3(0.3, drum, 0.3), TRIM);
        }
        self.scales(frame, radius);
        let lantern = moved(frame, 0.0, 1.12 * radius, 0.0) * Mat4::from_scale(Vec3::splat(radius));
        self.add(Column, lantern, Vec3::ZERO, round(0.17, 0.36), TRIM);
        self.add(Column, lantern, Vec3::Y * 0.34, round(0.21, 0.04), TRIM);
        for side in around(lantern, 8) {
            self.add(Arch, side, vec3(0.0, 0.1, 0.16), vec3(0.07, 0.2, 0.03), SHADE);
        }
        self.add(Ball, lantern, Vec3::Y * 0.2, round(0.17, 0.36), GILT);
        self.add(Ball, lantern, Vec3::Y * 0.58, round(0.045, 0.09), GILT);
        self.add(Column, lantern, Vec3::Y * 0.5, round(0.01, 0.36), GILT);
    }

    /// Majolica in zigzag bands.
    fn scales(&mut self, frame: Mat4, radius: f32) {
        const RINGS: u32 = 34;
        const AROUND: u32 = 96;
        let [teal, blue] = [vec3(0.0, 0.3, 0.3), vec3(0.01, 0.08, 0.3)];
        let [yellow, white] = [vec3(0.85, 0.52, 0.04), vec3(0.8, 0.78, 0.68)];
        let bands = [teal, teal, teal, white, blue, blue, yellow, yellow];
        let frame = frame * Mat4::from_scale(vec3(1.0, 1.18, 1.0) * radius);
        self.add(Ball, frame, -Vec3::Y * 0.99, Vec3::splat(1.98), (blue, Glaze));
        for ring in 0..RINGS {
            let latitude = (ring as f32 + 0.5) / RINGS as f32 * 1.45;
            let size = vec3(1.2 * TAU * cosf(latitude) / AROUND as f32, 0.075, 0.02);
            for (index, side) in (0_u32..).zip(around(frame, AROUND)) {
                let band = ring + (index % 8).abs_diff(4);
                let color = bands[band as usize % bands.len()] * self.random.between(0.8, 1.1);
                let place = moved(side * Mat4::from_rotation_x(-latitude), 0.0, 0.0, 1.0)
                    * Mat4::from_rotation_x(self.random.between(-0.25, -0.05));
                self.add(Bead, place, Vec3::Y * -0.04, size, (color, Glaze));
            }
        }
    }

    pub fn bell_tower(&mut self, frame: Mat4, width: f32) {
        let square = |width, height| vec3(width, height, width);
        let wall = (vec3(0.8, 0.56, 0.36), Plaster);
        self.add(
            Block,
            frame,
            Vec3::Y * -2.0 * WALL_HEIGHT,
            square(width, 2.0 * WALL_HEIGHT),
            wall,
        );
        for top in [0.0, -4.6, -9.2] {
            self.add(Block, frame, Vec3::Y * (top - 0.2), square(width + 0.7, 0.2), TRIM);
            self.add(Block, frame, Vec3::Y * (top - 0.5), square(width + 0.35, 0.3), TRIM);
            for side in around(moved(frame, 0.0, top - 4.6, 0.0), 4) {
                let face = 0.5 * width;
                self.add(Block, side, vec3(face - 0.2, 0.0, face - 0.2), square(0.6, 4.2), TRIM);
                self.add(Arch, side, vec3(0.0, 0.7, face), vec3(1.5, 2.9, 0.1), TRIM);
                self.add(Arch, side, vec3(0.0, 0.8, face), vec3(1.1, 2.6, 0.14), SHADE);
            }
        }
        self.dome(moved(frame, 0.0, 1.7, 0.0), 0.38 * width);
    }

    pub fn sailboat(&mut self, frame: Mat4) {
        let canvas = (vec3(0.9, 0.86, 0.8), Leaf);
        let keel_up = frame * Mat4::from_rotation_x(PI);
        self.add(Arch, keel_up, Vec3::Y * -0.8, vec3(7.5, 1.0, 2.0), (SHUTTERS[1], Plaster));
        self.add(Block, frame, Vec3::Y * 0.8, vec3(7.6, 0.15, 2.1), TRIM);
        self.add(Column, frame, Vec3::ZERO, vec3(0.16, 10.5, 0.16), SHADE);
        // Each sail is a triangle, sheared so that its tip meets the mast.
        for (foot, height) in [(3.6, 8.6), (-3.2, 7.2)] {
            let mut shear = Mat4::from_translation(vec3(0.55 * foot, 1.6, 0.0));
            shear.y_axis.x = -0.5 * foot / height;
            self.add(Gable, frame * shear, Vec3::ZERO, vec3(f32::abs(foot), height, 0.05), canvas);
        }
    }

    /// A crown of `size` made of many clumps: tall and narrow for a cypress, wide for a pine.
    pub fn tree(&mut self, frame: Mat4, size: Vec3, color: Vec3) {
        let bark = (vec3(0.1, 0.06, 0.04), Plaster);
        self.add(Column, frame, Vec3::Y * -12.0, vec3(0.35, 13.0, 0.35), bark);
        self.add(Ball, frame, Vec3::ZERO, size * vec3(0.65, 0.85, 0.65), (color * 0.4, Leaf));
        let clump = vec3(1.0, (size.y / size.x).sqrt().max(0.8), 1.0) * 0.2;
        for _ in 0..(size.x * size.y * 110.0) as u32 {
            let height = self.random.between(0.0, 1.0);
            let reach =
                powf(sinf(powf(height, 0.6) * PI).max(0.0), 0.7) * self.random.between(0.38, 0.52);
            let side = frame * Mat4::from_rotation_y(self.random.between(0.0, TAU));
            let leaves = (color * self.random.between(0.6, 1.4), Leaf);
            let clump = clump * self.random.between(0.7, 1.4);
            self.add(Bead, side, vec3(reach, height, 0.0) * size, clump, leaves);
        }
    }
}
