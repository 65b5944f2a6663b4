//! The layout of the village. The sea is at y = 0, and the hill falls away from the eye towards -z.

use super::shapes::{Material, Scene, Shape};
use glam::{Mat4, Vec3, vec3};
use std::f32::consts::FRAC_PI_2;

/// The middle of what needs shadows.
pub const CENTER: Vec3 = vec3(5.0, 27.0, -55.0);

const WALLS: [Vec3; 6] = [
    vec3(0.82, 0.76, 0.66),
    vec3(0.84, 0.58, 0.26),
    vec3(0.80, 0.42, 0.30),
    vec3(0.84, 0.72, 0.50),
    vec3(0.82, 0.78, 0.72),
    vec3(0.78, 0.52, 0.42),
];
const CYPRESS: Vec3 = vec3(0.045, 0.09, 0.025);
const PINE: Vec3 = vec3(0.1, 0.15, 0.03);

fn place(position: Vec3, turn: f32) -> Mat4 {
    Mat4::from_translation(position) * Mat4::from_rotation_y(turn)
}

/// The height of the eaves on the hillside, which also rises to the right.
fn eaves(x: f32, z: f32) -> f32 {
    29.0 + 0.075 * z + 0.24 * x
}

pub fn build() -> Scene {
    let mut scene = Scene::default();
    scene.house(place(vec3(5.6, 34.5, -7.6), -0.6), [11.0, 8.0], WALLS[0]);

    let church = vec3(5.5, 34.0, -44.0);
    scene.dome(place(church, 0.0), 4.2);
    scene.house(place(church + vec3(0.0, -6.8, 1.0), -0.6), [16.0, 10.0], WALLS[3]);
    scene.bell_tower(place(vec3(17.5, 41.0, -60.0), -0.6), 3.8);

    for row in 0..9 {
        for column in -5..=6 {
            let x =
                (column as f32 + 0.5 * (row % 2) as f32) * 10.5 + scene.random.between(-1.2, 1.2);
            let z = -21.0 - row as f32 * 10.0 + scene.random.between(-1.2, 1.2);
            let is_in_view = x.abs() < 8.0 - 0.65 * z;
            let is_on_land = x > -0.35 * z - 42.0;
            if is_in_view && is_on_land {
                let position = vec3(x, eaves(x, z), z);
                let is_free = (position - church).with_y(0.0).length() > 10.0;
                plot(&mut scene, position, is_free);
            }
        }
    }
    for [x, z] in [[-62.0, -175.0], [-118.0, -250.0], [-55.0, -330.0]] {
        scene.sailboat(place(vec3(x, 0.0, z), -0.5));
    }
    scene
}

/// A terrace with a house or a pine, and perhaps a cypress.
fn plot(scene: &mut Scene, position: Vec3, is_free: bool) {
    let turn = -0.6 + scene.random.between(-0.15, 0.15) + scene.random.pick(&[0.0, FRAC_PI_2]);
    let frame = place(position + Vec3::Y * scene.random.between(-1.6, 1.6), turn);
    let paving = (vec3(0.4, 0.33, 0.25), Material::Plaster);
    scene.add(Shape::Block, frame, Vec3::Y * -49.0, vec3(13.5, 40.0, 13.5), paving);
    if !is_free {
        return;
    }
    if scene.random.between(0.0, 1.0) < 0.14 {
        scene.tree(place(position - Vec3::Y, 0.0), vec3(7.0, 3.2, 7.0), PINE);
    } else {
        let size = [scene.random.between(7.0, 9.5), scene.random.between(5.5, 7.0)];
        let color = scene.random.pick(&WALLS);
        scene.house(frame, size, color);
    }
    if scene.random.between(0.0, 1.0) < 0.35 {
        let height = scene.random.between(9.0, 13.0);
        scene.tree(place(position + vec3(5.0, -6.0, 3.5), 0.0), vec3(1.9, height, 1.9), CYPRESS);
    }
}
