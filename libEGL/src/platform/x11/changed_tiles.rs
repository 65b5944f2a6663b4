//! Finds the tiles that differ from the last frame, so that only those go to the X server.
//! Mali calls this transaction elimination. We keep the pixels and not a checksum, so it is exact.

use tegula_raster::{Bytes, ImageLayout, ImageReader, OutOfMemory, Rect};

const TILE: i32 = 64;

#[derive(Default)]
pub struct LastFrame(Option<(ImageLayout, Bytes)>);

impl LastFrame {
    /// The parts in which `image` is new. The first image of a size is new all over.
    pub fn update(&mut self, image: &ImageReader) -> Result<Vec<Rect>, OutOfMemory> {
        let Some((_, kept)) = self.0.as_mut().filter(|(layout, _)| *layout == image.layout) else {
            self.0 = Some((image.layout, Bytes::copy_of(image.bytes())?));
            return Ok(vec![image.layout.bounds()]);
        };
        let mut changes: Vec<Rect> = Vec::new();
        for tile in tiles(image.layout.bounds()) {
            if !copy_if_changed(image, kept, tile) {
                continue;
            }
            match changes.last_mut() {
                Some(run)
                    if (run.right, run.bottom, run.top) == (tile.left, tile.bottom, tile.top) =>
                {
                    run.right = tile.right;
                }
                _ => changes.push(tile),
            }
        }
        Ok(changes)
    }
}

/// Cuts a rectangle into tiles, row by row from its own corner.
fn tiles(rect: Rect) -> impl Iterator<Item = Rect> {
    (rect.bottom..rect.top).step_by(TILE as usize).flat_map(move |bottom| {
        let tile = move |left| Rect { left, bottom, right: left + TILE, top: bottom + TILE };
        (rect.left..rect.right)
            .step_by(TILE as usize)
            .map(move |left| tile(left).intersection(&rect))
    })
}

fn copy_if_changed(image: &ImageReader, kept: &mut [u8], tile: Rect) -> bool {
    let texel = image.layout.format.texel_bytes();
    let mut is_changed = false;
    for y in tile.bottom..tile.top {
        let start = y as usize * image.layout.row_bytes() + tile.left as usize * texel;
        let row = start..start + tile.width() as usize * texel;
        let (new, old) = (&image.bytes()[row.clone()], &mut kept[row]);
        is_changed = is_changed || new != old;
        if is_changed {
            old.copy_from_slice(new);
        }
    }
    is_changed
}

#[cfg(test)]
mod tests {
    use super::*;
    use tegula_raster::{Format, Image};

    #[test]
    fn only_changed_tiles_are_reported_and_neighbours_join() {
        let image = Image::new(ImageLayout::flat(Format::Rgba8Unorm, 200, 100)).unwrap();
        let whole = [image.layout().bounds()];
        let mut last = LastFrame::default();
        assert_eq!(last.update(&image.read()).unwrap(), whole);
        for (x, y) in [(63, 0), (64, 63), (199, 99)] {
            image.write().unwrap().bytes_mut()[(y * 200 + x) * 4 + 3] = 1;
        }
        let expected = [Rect::sized(0, 0, 128, 64), Rect::sized(192, 64, 8, 36)];
        assert_eq!(last.update(&image.read()).unwrap(), expected);
        assert_eq!(last.update(&image.read()).unwrap(), []);
    }
}
