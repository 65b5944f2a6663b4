//! The specification's sampling, one lookup at a time in doubles.

use super::harness::float;
use crate::format::Format;
use crate::resource::{Compare, Dimension, Filter, Image, Sampler, Texture, Wrap};
use crate::sampling::batch::BatchWords;
use crate::simd::{I32, Kernel, Simd, dispatch, kernel_entry};
use tegula_shader::ir::Lookup;

pub type Color = [f64; 4];

/// For each face, the directions of its s and t axes and its normal.
const FACES: [[[f64; 3]; 3]; 6] = [
    [[0.0, 0.0, -1.0], [0.0, -1.0, 0.0], [1.0, 0.0, 0.0]],
    [[0.0, 0.0, 1.0], [0.0, -1.0, 0.0], [-1.0, 0.0, 0.0]],
    [[1.0, 0.0, 0.0], [0.0, 0.0, 1.0], [0.0, 1.0, 0.0]],
    [[1.0, 0.0, 0.0], [0.0, 0.0, -1.0], [0.0, -1.0, 0.0]],
    [[1.0, 0.0, 0.0], [0.0, -1.0, 0.0], [0.0, 0.0, 1.0]],
    [[-1.0, 0.0, 0.0], [0.0, -1.0, 0.0], [0.0, 0.0, -1.0]],
];

struct Unpack(Format, [u32; 4]);

impl Kernel for Unpack {
    type Output = [u32; 4];

    kernel_entry!();

    fn run<S: Simd>(self) -> [u32; 4] {
        self.0.info().unpack(&self.1.map(I32::<S>::from_bits)).map(|value| value.to_vector().0[0])
    }
}

/// RGBA as a shader sees it.
pub fn texel_bits(image: &Image, [x, y, z]: [i64; 3]) -> [u32; 4] {
    let (layout, size) = (image.layout(), image.layout().format.texel_bytes());
    let at = layout.plane_offset(z as u32, 0) + y as usize * layout.row_bytes() + x as usize * size;
    let mut bytes = [0; 16];
    bytes[..size].copy_from_slice(&image.read().bytes()[at..at + size]);
    dispatch(Unpack(layout.format, bytemuck::cast(bytes)))
}

pub fn size(image: &Image) -> [i64; 3] {
    [image.layout().width, image.layout().height, image.layout().layers].map(i64::from)
}

/// A direction's coordinates on its face, and the face.
pub fn project(direction: [f64; 3]) -> [f64; 3] {
    let along = |face: usize, axis: usize| -> f64 {
        (0..3).map(|part| FACES[face][axis][part] * direction[part]).sum()
    };
    let face = (0..6).max_by(|&a, &b| along(a, 2).total_cmp(&along(b, 2))).unwrap();
    let [s, t] = [0, 1].map(|axis| 0.5 * along(face, axis) / along(face, 2) + 0.5);
    [s, t, face as f64]
}

fn wrap(mode: Wrap, index: i64, size: i64) -> i64 {
    match mode {
        Wrap::Repeat => index.rem_euclid(size),
        Wrap::ClampToBorder => index,
        Wrap::ClampToEdge => index.clamp(0, size - 1),
        Wrap::MirroredRepeat => match index.rem_euclid(2 * size) {
            forward if forward < size => forward,
            backward => 2 * size - 1 - backward,
        },
    }
}

fn weighted_sum(terms: impl IntoIterator<Item = (f64, Color)>) -> Color {
    terms.into_iter().fold([0.0; 4], |sum, (weight, color)| {
        std::array::from_fn(|channel| sum[channel] + weight * color[channel])
    })
}

pub struct Reference<'a> {
    pub texture: &'a Texture,
    pub sampler: Sampler,
    pub offset: [i8; 3],
    pub depth: f64,
    /// The layer coordinate of a cube array.
    pub cube: f64,
}

impl<'a> Reference<'a> {
    pub fn of_lane(
        texture: &'a Texture,
        sampler: Sampler,
        lookup: &Lookup<BatchWords>,
        lane: usize,
    ) -> Self {
        let [depth, cube] = [&lookup.reference, &lookup.layer]
            .map(|batch| batch.as_ref().map_or(0.0, |batch| float(batch, lane)));
        Self { texture, sampler, offset: lookup.offset, depth, cube }
    }

    /// The four texels of a gather, in the order of its result.
    pub fn gather(&self, point: [f64; 3]) -> [Color; 4] {
        let image = &self.texture.levels[0];
        let [x, y, z] = self.texels(image, Filter::Linear, point);
        [(0, 1), (1, 1), (1, 0), (0, 0)].map(|(i, j)| self.wrapped(image, [x[i].0, y[j].0, z[0].0]))
    }

    fn is_cube(&self) -> bool {
        matches!(self.texture.dimension, Dimension::Cube | Dimension::CubeArray)
    }

    pub fn sample(&self, point: [f64; 3], lod: f64) -> Color {
        let Sampler { magnify, minify, mipmap, min_lod, max_lod, .. } = self.sampler;
        let lod = lod.clamp(min_lod.into(), max_lod.into());
        let level = |level: f64, filter| {
            let levels = &self.texture.levels;
            self.filter(&levels[(level as usize).min(levels.len() - 1)], filter, point)
        };
        match mipmap {
            _ if lod <= 0.0 => level(0.0, magnify),
            None => level(0.0, minify),
            Some(Filter::Nearest) => level((lod + 0.5).ceil() - 1.0, minify),
            Some(Filter::Linear) => weighted_sum([
                (1.0 - lod.fract(), level(lod.floor(), minify)),
                (lod.fract(), level(lod.floor() + 1.0, minify)),
            ]),
        }
    }

    /// Along each axis, the indices before wrapping and their weights.
    fn texels(&self, image: &Image, filter: Filter, point: [f64; 3]) -> [Vec<(i64, f64)>; 3] {
        let (dimension, size) = (self.texture.dimension, size(image));
        let point = if self.is_cube() { project(point) } else { point };
        [0, 1, 2].map(|axis| {
            let position = point[axis] * size[axis] as f64 + f64::from(self.offset[axis]);
            let (first, fraction) =
                ((position - 0.5).floor() as i64, (position - 0.5).rem_euclid(1.0));
            match filter {
                _ if axis == 2 && dimension != Dimension::D3 => {
                    vec![((point[2].round() as i64).clamp(0, size[2] - 1), 1.0)]
                }
                Filter::Nearest => vec![(position.floor() as i64, 1.0)],
                Filter::Linear => vec![(first, 1.0 - fraction), (first + 1, fraction)],
            }
        })
    }

    fn filter(&self, image: &Image, filter: Filter, point: [f64; 3]) -> Color {
        let [columns, rows, layers] = self.texels(image, filter, point);
        let mut terms = Vec::new();
        for &(z, z_weight) in &layers {
            for &(y, y_weight) in &rows {
                for &(x, x_weight) in &columns {
                    terms.push((x_weight * y_weight * z_weight, self.wrapped(image, [x, y, z])));
                }
            }
        }
        weighted_sum(terms)
    }

    fn wrapped(&self, image: &Image, index: [i64; 3]) -> Color {
        let size = size(image);
        if !self.is_cube() {
            let wrapped = |axis: usize| wrap(self.sampler.wrap[axis], index[axis], size[axis]);
            return self.texel(image, [0, 1, 2].map(wrapped));
        }
        let [x, y, face] = index;
        let [near_x, near_y] = [x, y].map(|index| index.clamp(0, size[0] - 1));
        if near_x != x && near_y != y {
            let three = [[near_x, y, face], [x, near_y, face], [near_x, near_y, face]];
            return weighted_sum(three.map(|index| (1.0 / 3.0, self.wrapped(image, index))));
        }
        // A point a hair past the edge is on the neighbouring face.
        let [s, t] =
            [x, y].map(|i| ((2 * i + 1) as f64 / size[0] as f64 - 1.0).clamp(-1.0001, 1.0001));
        let [s_axis, t_axis, normal] = FACES[face as usize];
        let [s, t, face] = project([0, 1, 2].map(|i| s * s_axis[i] + t * t_axis[i] + normal[i]));
        self.texel(image, [s * size[0] as f64, t * size[0] as f64, face].map(|at| at as i64))
    }

    fn texel(&self, image: &Image, index: [i64; 3]) -> Color {
        let [x, y, z] = index;
        let cube = (self.cube.round() as i64).min(size(image)[2] / 6 - 1).max(0);
        let bits = if (0..3).all(|axis| (0..size(image)[axis]).contains(&index[axis])) {
            texel_bits(image, [x, y, z + 6 * cube])
        } else {
            let (channels, missing) =
                (image.layout().format.info().channels, texel_bits(image, [0; 3]));
            [0, 1, 2, 3].map(|at| {
                if channels[at].bits == 0 { missing[at] } else { self.sampler.border[at] }
            })
        };
        let mut color = bits.map(|bits| f64::from(f32::from_bits(bits)));
        if let Some(compare) = self.sampler.compare {
            let depth = self.depth.clamp(0.0, 1.0);
            color[0] = f64::from(match compare {
                Compare::Never => false,
                Compare::Less => depth < color[0],
                Compare::Equal => depth == color[0],
                Compare::LessEqual => depth <= color[0],
                Compare::Greater => depth > color[0],
                Compare::NotEqual => depth != color[0],
                Compare::GreaterEqual => depth >= color[0],
                Compare::Always => true,
            });
        }
        color
    }
}
