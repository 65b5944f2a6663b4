//! The ratios as an SVG bar chart, with a panel for each group.

use crate::table::{self, Row};

const PANEL: f64 = 440.0;
const LABELS: f64 = 150.0;
const LONGEST_BAR: f64 = 230.0;
const TOP: f64 = 60.0;
const PITCH: f64 = 17.0;

pub fn draw(groups: &[(&str, &[Row])]) -> String {
    let rows = || groups.iter().flat_map(|(_, rows)| *rows);
    let unit = LONGEST_BAR / rows().filter_map(Row::ratio).fold(1.0, f64::max);
    let most = groups.iter().map(|(_, rows)| rows.len()).max().unwrap_or(0);
    let (width, height) = (PANEL * groups.len() as f64, TOP + PITCH * (most + 1) as f64);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width}' height='{height}' \
         font-family='sans-serif' font-size='12' fill='#222'>\n\
         <rect width='100%' height='100%' fill='#fff'/>\n"
    );
    for (index, (name, rows)) in groups.iter().enumerate() {
        let left = PANEL * index as f64 + LABELS;
        svg += &format!("<g transform='translate({left} 0)'>\n{}</g>\n", panel(name, rows, unit));
    }
    svg + "</svg>\n"
}

/// Bars from x = 0, the fastest first, in which llvmpipe's speed is `unit` long.
fn panel(name: &str, rows: &[Row], unit: f64) -> String {
    let mut bars: Vec<_> = rows.iter().filter_map(|row| Some((row.ratio()?, &row.scene))).collect();
    bars.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mean = table::geometric_mean(rows).unwrap_or(0.0);
    let mut svg = format!(
        "<text x='-130' y='26' font-size='15' font-weight='bold'>\
         {name}: {mean:.1}x llvmpipe (geometric mean)</text>\n"
    );
    let mut y = TOP;
    for (ratio, scene) in bars {
        let (length, baseline) = (ratio * unit, y + 10.0);
        svg += &format!(
            "<text x='-6' y='{baseline}' text-anchor='end'>{scene}</text>\
             <rect y='{y}' width='{length:.1}' height='12' fill='#c8643c'/>\
             <text x='{:.1}' y='{baseline}'>{ratio:.1}x</text>\n",
            length.max(unit) + 5.0
        );
        y += PITCH;
    }
    let above = TOP - 8.0;
    svg + &format!(
        "<path d='M{unit:.1} {above}V{y}' stroke='#222' stroke-dasharray='3 2'/>\
         <text x='{unit:.1}' y='{}' text-anchor='middle'>llvmpipe</text>\n",
        above - 4.0
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bars_are_in_proportion_and_in_order() {
        let row = |scene: &str, ratio| Row {
            scene: scene.into(),
            times: Some([1.0, ratio]),
            ..Row::default()
        };
        let svg = draw(&[("group", &[row("slow", 1.0), row("fast", 4.0)])]);
        let places =
            [">fast<", "width='230.0'", ">slow<", "width='57.5'"].map(|it| svg.find(it).unwrap());
        assert!(places.is_sorted() && svg.contains("group: 2.0x"), "{svg}");
    }
}
