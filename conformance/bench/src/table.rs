//! The figures of each scene and their summary, as a Markdown table.

pub const HEADER: &str = "\
| scene                  | Tegula ms | llvmpipe ms |  ratio | pixels that differ |
| ---------------------- | --------: | ----------: | -----: | -----------------: |";

#[derive(Default)]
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
        self.mismatch <= crate::workload::MISMATCH_LIMIT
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

/// Of the ratios, if there are any.
pub fn geometric_mean(rows: &[Row]) -> Option<f64> {
    let logs: Vec<_> = rows.iter().filter_map(Row::ratio).map(f64::ln).collect();
    (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
}

pub fn summary(rows: &[Row]) -> Option<String> {
    let ratios = rows.iter().filter_map(|row| Some((row.ratio()?, &row.scene)));
    let (lowest, scene) = ratios.clone().min_by(|a, b| a.0.total_cmp(&b.0))?;
    let (mean, count) = (geometric_mean(rows)?, ratios.count());
    Some(format!("geometric mean {mean:.2}x over {count} scenes; lowest {lowest:.2}x ({scene})"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ratios_are_averaged_geometrically() {
        let row = |scene: &str, times| Row { scene: scene.into(), times, ..Row::default() };
        let rows = [row("a", Some([1.0, 8.0])), row("b", Some([4.0, 2.0])), row("c", None)];
        assert_eq!(summary(&rows).unwrap(), "geometric mean 2.00x over 2 scenes; lowest 0.50x (b)");
    }
}
