use super::variant::Variant;
use crate::error::{Error, require};

/// How [`StRrtStar`](crate::StRrtStar) searches. The defaults need no tuning.
///
/// ```
/// use strrt_planner::Settings;
///
/// let fast = Settings::default().seed(7).threads(2);
/// let ablation = Settings::paper().rewiring(false);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Settings {
    pub(super) variant: Variant,
    pub(super) seed: u64,
    pub(super) threads: usize,
    pub(super) range_factor: f64,
    pub(super) initial_batch_size: usize,
    pub(super) sample_ratio: f64,
    pub(super) goal_probability: f64,
    pub(super) step: Option<f64>,
    pub(super) conditional_sampling: bool,
    pub(super) weighted_batches: bool,
    pub(super) rewiring: bool,
    pub(super) guided_steps: bool,
    pub(super) shortcuts: bool,
    pub(super) sprints: bool,
}

impl Default for Settings {
    /// ST-RRT* with every improvement.
    fn default() -> Self {
        Self {
            variant: Variant::DEFAULT,
            initial_batch_size: 24,
            guided_steps: true,
            shortcuts: true,
            sprints: true,
            ..Self::paper()
        }
    }
}

impl Settings {
    /// The paper's algorithm, with nothing added.
    pub fn paper() -> Self {
        Self {
            variant: Variant::PAPER,
            seed: 0,
            threads: 1,
            range_factor: 2.0,
            initial_batch_size: 512,
            sample_ratio: 0.25,
            goal_probability: 0.05,
            step: None,
            conditional_sampling: true,
            weighted_batches: true,
            rewiring: true,
            guided_steps: false,
            shortcuts: false,
            sprints: false,
        }
    }

    /// The seed of all random choices. Default 0.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// How many threads search, sharing their nodes until there is a plan, and then the best plan. From 1 to 1,024;
    /// default 1.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The factor, above 1, by which the range of goal times grows after each batch. Default 2.
    pub fn range_factor(self, range_factor: f64) -> Self {
        Self { range_factor, ..self }
    }

    /// The samples in the first batch. Default 24, or 512 for [`Settings::paper`].
    pub fn initial_batch_size(self, initial_batch_size: usize) -> Self {
        Self { initial_batch_size, ..self }
    }

    /// Between 0 and 1: the smaller, the more of each batch goes to the old range of times.
    /// Default 0.25.
    pub fn sample_ratio(self, sample_ratio: f64) -> Self {
        Self { sample_ratio, ..self }
    }

    /// The chance, above 0 and at most 1, that an iteration roots a new goal tree. Default 0.05.
    pub fn goal_probability(self, goal_probability: f64) -> Self {
        Self { goal_probability, ..self }
    }

    /// Fixes the longest extension, measured by [`Space::distance`](spacetime_core::Space::distance).
    /// By default it adapts while planning; for [`Settings::paper`] it is a fifth of the space's extent,
    /// counted up to 16 times the way to the goal.
    pub fn step(self, step: f64) -> Self {
        Self { step: Some(step), ..self }
    }

    /// Whether states are sampled only where the start's and the goals' cones meet. Default true.
    pub fn conditional_sampling(self, conditional_sampling: bool) -> Self {
        Self { conditional_sampling, ..self }
    }

    /// Whether batches favour newly added times, to keep the samples uniform over all. Default true.
    pub fn weighted_batches(self, weighted_batches: bool) -> Self {
        Self { weighted_batches, ..self }
    }

    /// Whether goal trees are rewired to earlier roots. Default true.
    pub fn rewiring(self, rewiring: bool) -> Self {
        Self { rewiring, ..self }
    }

    /// Whether some steps leave from the most promising node instead of heading for a sample. Default
    /// true. It has no effect with a fixed [`Settings::step`], or on [`Settings::paper`].
    pub fn guided_steps(self, guided_steps: bool) -> Self {
        Self { guided_steps, ..self }
    }

    /// Whether plans are shortcut, retimed and smoothed. Default true; false for [`Settings::paper`].
    pub fn shortcuts(self, shortcuts: bool) -> Self {
        Self { shortcuts, ..self }
    }

    /// Whether restarts, short searches with fresh trees, look for plans beside the main one. Default
    /// true; false for [`Settings::paper`].
    pub fn sprints(self, sprints: bool) -> Self {
        Self { sprints, ..self }
    }

    /// Whether a search that is bounded by `t_max` rewires its goal trees.
    pub(super) fn rewires(&self, t_max: f64) -> bool {
        self.rewiring && (t_max.is_finite() || !self.variant.defers_rewiring)
    }

    pub(super) fn validate(&self) -> Result<(), Error> {
        let Self { range_factor: factor, sample_ratio: ratio, goal_probability: chance, .. } = *self;
        require("threads", self.threads as f64, (1..=1024).contains(&self.threads), "from 1 to 1024")?;
        require("range_factor", factor, factor > 1.0 && factor.is_finite(), "a finite number above 1")?;
        require("initial_batch_size", 0.0, self.initial_batch_size > 0, "at least 1")?;
        require("sample_ratio", ratio, ratio > 0.0 && ratio < 1.0, "between 0 and 1")?;
        require("goal_probability", chance, chance > 0.0 && chance <= 1.0, "above 0 and at most 1")?;
        self.step.map_or(Ok(()), |step| require("step", step, step > 0.0, "positive"))
    }
}
