//! Pixels that were read back, and assertions on them.

pub type Rgba = [u8; 4];

/// The colour of a new canvas.
pub const CLEAR: Rgba = [0; 4];
pub const BLACK: Rgba = [0, 0, 0, 255];
pub const WHITE: Rgba = [255; 4];
pub const RED: Rgba = [255, 0, 0, 255];
pub const GREEN: Rgba = [0, 255, 0, 255];
pub const BLUE: Rgba = [0, 0, 255, 255];

const LEGEND: [(Rgba, char); 6] =
    [(CLEAR, '.'), (BLACK, 'K'), (WHITE, 'W'), (RED, 'R'), (GREEN, 'G'), (BLUE, 'B')];

/// An image whose row 0 is at the bottom, as in GL.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Picture {
    pub width: i32,
    pub height: i32,
    pub pixels: Vec<Rgba>,
}

impl Picture {
    pub fn pixel(&self, x: i32, y: i32) -> Rgba {
        assert!((0..self.width).contains(&x) && (0..self.height).contains(&y));
        self.pixels[(y * self.width + x) as usize]
    }

    /// How many pixels have `color`.
    pub fn count(&self, color: Rgba) -> usize {
        self.pixels.iter().filter(|&&pixel| pixel == color).count()
    }

    /// How many pixels are nearly pure red, green and blue.
    pub fn count_primaries(&self) -> [usize; 3] {
        [0, 1, 2].map(|channel| {
            let leads = |pixel: &&Rgba| {
                (0..3).all(|other| other == channel || pixel[other] < pixel[channel] / 2)
            };
            self.pixels.iter().filter(leads).count()
        })
    }

    pub fn save(&self, path: &std::path::Path) {
        let file = std::io::BufWriter::new(std::fs::File::create(path).unwrap());
        let mut encoder = png::Encoder::new(file, self.width as u32, self.height as u32);
        encoder.set_color(png::ColorType::Rgba);
        let rows: Vec<_> = self.pixels.chunks(self.width as usize).rev().collect();
        encoder.write_header().unwrap().write_image_data(rows.concat().as_flattened()).unwrap();
    }

    #[track_caller]
    pub fn assert_all(&self, color: Rgba) {
        self.assert_each(|_, _| color);
    }

    /// Asserts that each pixel is `expected(x, y)`.
    #[track_caller]
    pub fn assert_each(&self, expected: impl Fn(i32, i32) -> Rgba) {
        self.assert_near(0, expected);
    }

    /// Asserts that each channel is within `tolerance` of `expected(x, y)`.
    #[track_caller]
    pub fn assert_near(&self, tolerance: u8, expected: impl Fn(i32, i32) -> Rgba) {
        self.assert_where(tolerance, |x, y| Some(expected(x, y)));
    }

    /// Asserts what [`Self::assert_near`] does, except for the pixels that the specification leaves
    /// open.
    #[track_caller]
    pub fn assert_where(&self, tolerance: u8, expected: impl Fn(i32, i32) -> Option<Rgba>) {
        let places = (0..self.height).flat_map(|y| (0..self.width).map(move |x| (x, y)));
        let decided: Vec<_> = places.filter_map(|(x, y)| Some((x, y, expected(x, y)?))).collect();
        assert!(!decided.is_empty(), "no pixel has an expected value");
        let mut wrong = decided.into_iter().filter(|&(x, y, expected)| {
            expected.iter().zip(self.pixel(x, y)).any(|(a, b)| a.abs_diff(b) > tolerance)
        });
        if let Some((x, y, expected)) = wrong.next() {
            let (actual, others) = (self.pixel(x, y), wrong.count());
            panic!("({x}, {y}) is {actual:?}, not {expected:?}; {others} more are wrong\n{self:?}");
        }
    }

    /// Compares with rows of characters, the top one first: `.` is [`CLEAR`]; `K`, `W`, `R`, `G` and
    /// `B` are the named colours; a digit is that value in every channel.
    #[track_caller]
    pub fn assert_art(&self, art: &str) {
        let (actual, expected) =
            (self.art(), art.split_whitespace().collect::<Vec<_>>().join("\n"));
        assert!(actual == expected, "the picture is\n{actual}\nbut should be\n{expected}");
    }

    fn art(&self) -> String {
        let symbol = |pixel: &Rgba| match LEGEND.iter().find(|(color, _)| color == pixel) {
            Some(&(_, symbol)) => symbol,
            None if *pixel == [pixel[0]; 4] => char::from_digit(pixel[0].into(), 10).unwrap_or('?'),
            None => '?',
        };
        let rows = self.pixels.chunks(self.width as usize).rev();
        rows.map(|row| row.iter().map(symbol).collect()).collect::<Vec<String>>().join("\n")
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.width.max(self.height) {
            ..=32 => writeln!(f, "{}", self.art()),
            _ => write!(f, "a picture of {}x{}", self.width, self.height),
        }
    }
}
