//! Medians of samples in which a failure counts as infinite.

/// The chance, on each side, that the true median lies outside the confidence interval.
const TAIL: f64 = 0.025;

/// A sample's median, with its 95% nonparametric confidence interval.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Median {
    pub value: f64,
    /// Two of the sample's values; none for fewer than six, whose whole range is not enough.
    pub interval: Option<(f64, f64)>,
}

impl Median {
    /// Infinite for an empty sample.
    pub fn of(sample: impl IntoIterator<Item = f64>) -> Self {
        let mut sorted: Vec<f64> = sample.into_iter().collect();
        sorted.sort_by(f64::total_cmp);
        let n = sorted.len();
        let value = if n == 0 { f64::INFINITY } else { sorted[(n - 1) / 2].midpoint(sorted[n / 2]) };
        Self { value, interval: rank(n).checked_sub(1).map(|i| (sorted[i], sorted[n - 1 - i])) }
    }
}

/// The greatest `k` such that fewer than `k` of `n` values fall below the true median with a chance of
/// at most [`TAIL`]. That count is binomial; logarithms keep its terms from underflowing.
fn rank(n: usize) -> usize {
    let (mut log_term, mut total) = (n as f64 * 0.5_f64.ln(), 0.0);
    let in_tail = |k: &usize| {
        total += log_term.exp();
        log_term += ((n - k) as f64 / (k + 1) as f64).ln();
        total <= TAIL
    };
    (0..n).take_while(in_tail).count()
}

/// Times from `first` to `last`, both included, evenly spaced on a log axis.
pub fn log_spaced(first: f64, last: f64, per_decade: f64) -> Vec<f64> {
    let times = (0..).map(|i| first * 10_f64.powf(f64::from(i) / per_decade));
    times.take_while(|time| *time < last * (1.0 - 1e-3)).chain([last]).collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    const INF: f64 = f64::INFINITY;

    #[test]
    fn intervals_have_the_ranks_of_the_binomial_tables() {
        for (n, ranks) in [(6, (1, 6)), (10, (2, 9)), (20, (6, 15)), (100, (40, 61)), (2000, (956, 1045))] {
            let median = Median::of((1..=n).rev().map(f64::from));
            assert_eq!(median.interval, Some((ranks.0.into(), ranks.1.into())), "{n}");
            assert_eq!(median.value, f64::from(n + 1) / 2.0);
        }
        assert_eq!(Median::of([1.0; 5]).interval, None);
    }

    #[test]
    fn failures_count_as_infinite() {
        assert_eq!(Median::of([INF, 1.0, 2.0]).value, 2.0);
        assert_eq!(Median::of([INF, 1.0, 2.0, INF]).value, INF);
        assert_eq!(Median::of([]).value, INF);
        assert_eq!(
            Median::of([1.0, 2.0, 3.0, 4.0, 5.0, INF]),
            Median { value: 3.5, interval: Some((1.0, INF)) }
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn the_interval_holds_the_median(sample in prop::collection::vec(prop_oneof![-9.0..9.0, Just(INF)], 6..200)) {
            let median = Median::of(sample);
            prop_assert!(median.interval.is_some_and(|(low, high)| low <= median.value && median.value <= high));
        }

        #[test]
        fn log_spaced_times_rise_to_the_last(last in 1e-9..1e3) {
            let times = log_spaced(1e-6, last, 10.0);
            prop_assert!(times.is_sorted_by(|a, b| a < b) && times.last() == Some(&last));
        }
    }
}
