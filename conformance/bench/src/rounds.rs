//! Measures two things in turn, and takes medians.

use anyhow::Result;
use std::array;

/// Returns the median of each figure of two contenders, or `None` without any rounds.
pub fn alternate<const FIGURES: usize>(
    rounds: usize,
    mut measure: impl FnMut(usize) -> Result<[f64; FIGURES]>,
) -> Result<Option<[[f64; FIGURES]; 2]>> {
    let mut results = [Vec::new(), Vec::new()];
    for round in 0..rounds {
        // The contenders take turns at going first, so that a drift in the machine's speed is
        // shared.
        for contender in [round % 2, 1 - round % 2] {
            results[contender].push(measure(contender)?);
        }
    }
    let medians = |runs: Vec<[f64; FIGURES]>| {
        array::from_fn(|figure| median(runs.iter().map(|run| run[figure]).collect()))
    };
    Ok((rounds > 0).then(|| results.map(medians)))
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

#[cfg(test)]
mod tests {
    use super::alternate;

    #[test]
    fn contenders_take_turns_and_an_outlier_does_not_count() {
        let (mut order, mut figures) = (Vec::new(), [1.0, 10.0, 30.0, 99.0, 2.0, 20.0].into_iter());
        let medians = alternate(3, |contender| {
            order.push(contender);
            Ok([figures.next().unwrap()])
        });
        assert_eq!(medians.unwrap(), Some([[2.0], [20.0]]));
        assert_eq!(order, [0, 1, 1, 0, 0, 1]);
        assert_eq!(alternate(0, |_| Ok([1.0])).unwrap(), None);
    }
}
