//! The figures of each scene and their summary, as a Markdown table.

/// More of a picture than this may not differ from llvmpipe's.
const MISMATCH_LIMIT: f64 = 0.02;

pub const HEADER: &str = "\
| scene                  | Tegula ms | llvmpipe ms |  ratio | pixels that differ |
| ---------------------- | --------: | ----------: | -----: | -----------------: |";

pub struct Row {
    pub scene: String,
    /// The milliseconds of a frame on Tegula and on llvmpipe, if they were measured.
    pub times: Option<[f64; 2]>,
    pub mismatch: f64,
}

impl Row {
    /// How many times as fast as llvmpipe Tegula is.
    pub fn ratio(&self) -> Option<f64> {
        self.times.map(|[tegula, llvmpipe]| llvmpipe / tegula)
    }

    pub fn pictures_match(&self) -> bool {
        self.mismatch <= MISMATCH_LIMIT
    }
}

impl std::fmt::Display for Row {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let [tegula, llvmpipe] =
            self.times.map(|t| t.map(|t| format!("{t:.3}"))).unwrap_or_default();
        let ratio = self.ratio().map(|ratio| format!("{ratio:.2}x")).unwrap_or_default();
        let verdict = if self.pictures_match() { "" } else { "TOO MANY: " };
        let differ = format!("{verdict}{:.2}%", 100.0 * self.mismatch);
        write!(
            f,
            "| {:22} | {tegula:>9} | {llvmpipe:>11} | {ratio:>6} | {differ:>18} |",
            self.scene
        )
    }
}

/// The geometric mean and the lowest of the ratios, if there are any.
pub fn summary(rows: &[Row]) -> Option<String> {
    let ratios: Vec<_> = rows.iter().filter_map(|row| Some((row.ratio()?, &row.scene))).collect();
    let (lowest, scene) = ratios.iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
    let count = ratios.len();
    let mean = (ratios.iter().map(|(ratio, _)| ratio.ln()).sum::<f64>() / count as f64).exp();
    Some(format!("geometric mean {mean:.2}x over {count} scenes; lowest {lowest:.2}x ({scene})"))
}

pub fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    let upper = values.get(values.len() / 2)?;
    Some((values[(values.len() - 1) / 2] + upper) / 2.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ratios_are_averaged_geometrically() {
        let row = |scene: &str, times| Row { scene: scene.into(), times, mismatch: 0.0 };
        let rows = [row("a", Some([1.0, 8.0])), row("b", Some([4.0, 2.0])), row("c", None)];
        assert_eq!(summary(&rows).unwrap(), "geometric mean 2.00x over 2 scenes; lowest 0.50x (b)");
    }

    #[test]
    fn the_median_ignores_an_outlier() {
        let lists = [vec![], vec![2.0, 90.0, 1.0], vec![3.0, 90.0, 1.0, 2.0]];
        assert_eq!(lists.map(median), [None, Some(2.0), Some(2.5)]);
    }
}
