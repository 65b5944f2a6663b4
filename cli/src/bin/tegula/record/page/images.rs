//! Thumbnails and heat maps, inside the page.

use base64::prelude::{BASE64_STANDARD, Engine};
use maud::{Markup, html};
use tegula_recording::{Pass, PassPictures, Picture};

/// From cold to hot, and from dark to light, so that it reads without telling hues apart.
const RAMP: [[u8; 3]; 7] = [
    [16, 16, 28],
    [48, 44, 124],
    [124, 44, 140],
    [196, 60, 108],
    [244, 116, 60],
    [252, 188, 72],
    [252, 248, 184],
];

pub fn image(picture: &Picture<[u8; 3]>, meaning: &str) -> Markup {
    let Ok(png) = crate::picture::png([picture.width, picture.height], &picture.pixels) else {
        return html! {};
    };
    html! { img src={ "data:image/png;base64," (BASE64_STANDARD.encode(png)) } alt=(meaning); }
}

/// Each count has a colour of its own, unless there are too many.
pub fn overdraw(pass: &Pass, PassPictures { overdraw, .. }: &PassPictures) -> Markup {
    let hottest = pass.max_overdraw.clamp(RAMP.len() as u16 - 1, 24);
    let shade = |&count: &u16| heat(f32::from(count) / f32::from(hottest));
    let pixels = overdraw.pixels.iter().map(shade).collect();
    let picture = Picture { width: overdraw.width, height: overdraw.height, pixels };
    let top = format!("{hottest}{}", if pass.max_overdraw > hottest { "+" } else { "" });
    html! {
        figure {
            (image(&picture, "Heat map of overdraw"))
            figcaption {
                span { "Overdraw " span.quiet { (format!("{:.2}", pass.mean_overdraw)) " mean, " (pass.max_overdraw) " most" } }
                (legend(&top))
            }
        }
    }
}

pub fn tile_cost(pass: &Pass, pictures: &PassPictures) -> Markup {
    let (tiles, Picture { width, height, .. }) = (&pictures.tile_microseconds, &pictures.overdraw);
    let dearest = tiles.pixels.iter().copied().fold(1.0, f32::max);
    let tile_at = |at: u32, side: u32, pixels: u32| at * pixels / side / pictures.tile_size;
    let shade = |index: u32| {
        let column = tile_at(index % width, *width, pass.width);
        // Tiles start at the bottom.
        let row = tiles.height - 1 - tile_at(height - 1 - index / width, *height, pass.height);
        heat(tiles.pixels[(row * tiles.width + column) as usize] / dearest)
    };
    let picture = Picture {
        width: *width,
        height: *height,
        pixels: (0..width * height).map(shade).collect(),
    };
    html! {
        figure {
            (image(&picture, "Heat map of tile cost"))
            figcaption { span { "Tile cost" } (legend(&format!("{dearest:.0} µs"))) }
        }
    }
}

fn legend(top: &str) -> Markup {
    let stops = RAMP.map(|[red, green, blue]| format!("#{red:02x}{green:02x}{blue:02x}")).join(",");
    html! { span.legend { "0" span style={ "background:linear-gradient(90deg," (stops) ")" } {} (top) } }
}

/// `share` runs from 0 to 1.
fn heat(share: f32) -> [u8; 3] {
    let place = share.clamp(0.0, 1.0) * (RAMP.len() - 1) as f32;
    let (colder, hotter) = (RAMP[place.floor() as usize], RAMP[place.ceil() as usize]);
    let mix =
        |from: u8, to: u8| f32::from(from) + (f32::from(to) - f32::from(from)) * place.fract();
    std::array::from_fn(|channel| mix(colder[channel], hotter[channel]).round() as u8)
}
