//! Holds the ASTC decoder to Arm's `astcenc`, which must be installed (Debian: `apt install
//! astcenc`).

use bytemuck::{cast_slice, pod_collect_to_vec};
use half::f16;
use std::path::PathBuf;
use std::process::Command;
use tegula_raster::compressed::{ASTC_BLOCKS_2D, ASTC_BLOCKS_3D, CompressedFormat, decode};
use tegula_raster::{Format, Image, ImageLayout};

const ASTC_HEADER_BYTES: usize = 16;
const KTX_IDENTIFIER: &[u8] = b"\xabKTX 11\xbb\r\n\x1a\n";
/// This includes the field that gives the size of the first level.
const KTX_HEADER_BYTES: usize = 68;
const HALF_ONE: u16 = 0x3c00;

struct Random(u64);

impl Random {
    fn next(&mut self) -> u32 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        (self.0 >> 32) as u32
    }
}

/// One image, and the directory in which `astcenc` works on it.
struct Case {
    block: [u8; 3],
    extent: [u32; 3],
    directory: PathBuf,
}

impl Case {
    /// For every footprint, an image of `blocks` blocks whose last ones are cut.
    fn all(name: &str, blocks: [u32; 3]) -> impl Iterator<Item = Self> {
        ASTC_BLOCKS_2D.into_iter().chain(ASTC_BLOCKS_3D).map(move |block| {
            let directory = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("astc-{name}"));
            std::fs::create_dir_all(&directory).unwrap();
            let extent =
                [0, 1, 2].map(|axis| (blocks[axis] * u32::from(block[axis]) - 1).max(blocks[axis]));
            Self { block, extent, directory }
        })
    }

    fn format(&self) -> CompressedFormat {
        CompressedFormat::Astc { block: self.block, srgb: false }
    }

    /// Runs `astcenc MODE INPUT OUTPUT OPTIONS`, and returns the output.
    fn astcenc(&self, mode: &str, files: [&str; 2], input: &[u8], options: &[&str]) -> Vec<u8> {
        let files = files.map(|name| self.directory.join(name));
        std::fs::write(&files[0], input).unwrap();
        let mut command = Command::new("astcenc");
        let output = command.arg(mode).args(&files).args(options).args(["-j", "1"]).output();
        let output = output.expect("this test needs astcenc: `apt install astcenc`");
        assert!(output.status.success(), "{command:?}: {output:?}");
        std::fs::read(&files[1]).unwrap()
    }

    fn compress(&self, mode: &str, texels: &[[f16; 4]]) -> Vec<u8> {
        const HALF_FLOAT: u32 = 0x140b;
        const RGBA: u32 = 0x1908;
        const RGBA16F: u32 = 0x881a;
        let ([width, height, depth], size) = (self.extent, size_of_val(texels) as u32);
        let header = [
            0x0403_0201,
            HALF_FLOAT,
            2,
            RGBA,
            RGBA16F,
            RGBA,
            width,
            height,
            depth,
            0,
            1,
            1,
            0,
            size,
        ];
        let texels: Vec<u16> = texels.as_flattened().iter().map(|value| value.to_bits()).collect();
        let file = [KTX_IDENTIFIER, cast_slice(&header), cast_slice(&texels)].concat();
        let [x, y, z] = self.block;
        let footprint = if z == 1 { format!("{x}x{y}") } else { format!("{x}x{y}x{z}") };
        self.astcenc(mode, ["in.ktx", "out.astc"], &file, &[&footprint, "-fast"])
            .split_off(ASTC_HEADER_BYTES)
    }

    fn theirs(&self, mode: &str, data: &[u8]) -> Vec<u8> {
        let mut file = [&0x5ca1_ab13_u32.to_le_bytes()[..], &self.block].concat();
        file.extend(self.extent.iter().flat_map(|size| size.to_le_bytes().into_iter().take(3)));
        file.extend(data);
        self.astcenc(mode, ["in.astc", "out.ktx"], &file, &[]).split_off(KTX_HEADER_BYTES)
    }

    fn ours(&self, format: Format, data: &[u8]) -> Vec<u8> {
        let [width, height, layers] = self.extent;
        let image =
            Image::new(ImageLayout { layers, ..ImageLayout::flat(format, width, height) }).unwrap();
        decode(self.format(), data, [0; 3], self.extent, &mut image.write().unwrap());
        image.read().bytes().to_vec()
    }

    /// Half floats agree in every bit. Returns the share of texels that are errors.
    fn check_halves(&self, data: &[u8]) -> f64 {
        let ours: Vec<[u16; 4]> = pod_collect_to_vec(&self.ours(Format::Rgba16Float, data));
        let theirs: Vec<[u16; 4]> = pod_collect_to_vec(&self.theirs("-dH", data));
        assert_eq!(ours.len(), theirs.len());
        // Of the two error colours that the specification allows, astcenc gives NaN.
        let is_error = |texel: &[u16; 4]| *texel == [0xffff; 4];
        for (index, (ours, theirs)) in ours.iter().zip(&theirs).enumerate() {
            let expected =
                if is_error(theirs) { [HALF_ONE, 0, HALF_ONE, HALF_ONE] } else { *theirs };
            assert_eq!(*ours, expected, "texel {index} with {:?} blocks", self.block);
        }
        theirs.iter().filter(|texel| is_error(texel)).count() as f64 / theirs.len() as f64
    }

    /// astcenc 4 rounds to bytes by way of half floats, where the specification truncates.
    fn check_bytes(&self, data: &[u8]) {
        for (mode, format) in [("-dl", Format::Rgba8Unorm), ("-ds", Format::Rgba8Srgb)] {
            let (ours, theirs) = (self.ours(format, data), self.theirs(mode, data));
            assert_eq!(ours.len(), theirs.len());
            for (index, (ours, theirs)) in ours.chunks(4).zip(theirs.chunks(4)).enumerate() {
                let is_close =
                    ours.iter().zip(theirs).all(|(ours, theirs)| ours.abs_diff(*theirs) <= 1);
                assert!(
                    is_close,
                    "{mode}: texel {index} with {:?} blocks is {ours:?}, not {theirs:?}",
                    self.block
                );
            }
        }
    }
}

#[test]
fn random_blocks_decode_alike() {
    let mut random = Random(1);
    for case in Case::all("random", [48, 48, 2]) {
        let size = case.format().data_bytes(case.extent).unwrap();
        let mut blocks: Vec<[u32; 4]> =
            (0..size / 16).map(|_| [(); 4].map(|()| random.next())).collect();
        // Chance alone gives few void extents. These have unorm colours, and only some are legal.
        for block in blocks.iter_mut().step_by(50) {
            block[0] = block[0] & !0xfff | 0xdfc;
        }
        // Half-float ones may hold infinities, whose result is undefined.
        for block in blocks.iter_mut().filter(|block| block[0] & 0x3ff == 0x3fc) {
            (block[2], block[3]) = (block[2] & 0x7bff_7bff, block[3] & 0x7bff_7bff);
        }
        let errors = case.check_halves(cast_slice(&blocks));
        assert!(errors < 0.97, "too few legal {:?} blocks", case.block);
        case.check_bytes(cast_slice(&blocks));
    }
}

#[test]
fn compressed_images_decode_alike() {
    let mut random = Random(2);
    for case in Case::all("images", [6, 4, 2]) {
        let [width, height, depth] = case.extent;
        // Gradients with hard edges and some noise, after a flat part.
        let scene: Vec<[f32; 4]> = (0..width * height * depth)
            .map(|index| {
                let (x, y, z) = (index % width, index / width % height, index / width / height);
                let noise = random.next() % (1 + y);
                let color = [x * 9 + noise, y * 7 + z * 20, (x + y) / 5 * 90, x * y + z];
                color.map(|value| if x < width / 4 { 0.25 } else { (value % 256) as f32 / 255.0 })
            })
            .collect();
        let texels = |curve: fn(f32) -> f32| -> Vec<_> {
            scene.iter().map(|color| color.map(curve).map(f16::from_f32)).collect()
        };
        let ldr = case.compress("-cl", &texels(|value| value));
        case.check_bytes(&ldr);
        assert_eq!(case.check_halves(&ldr), 0.0);
        assert_eq!(
            case.check_halves(&case.compress("-cH", &texels(|value| value * value * 500.0))),
            0.0
        );
    }
}
