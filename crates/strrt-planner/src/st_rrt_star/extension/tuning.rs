//! The numbers of the default's extensions. They come from a search over many scenes; none bears on safety.
//!
//! Lengths are in strides: a tree's learnt step, in seconds of travel.

use crate::task::Task;

#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The first stride, as a share of the way to the goal.
    pub first_stride: f64,
    /// A stride grows or shrinks until this share of the steps are free, at this rate. Long steps that
    /// mostly fail gain more ground than short ones that do not, as a refusal is cheap.
    pub free_share: f64,
    pub learning_rate: f64,
    /// The start tree's turn comes while it has fewer than this many nodes for each of the goal trees'.
    pub balance: f64,
    /// In the neighbour search: the power of each coordinate's weight, and the weight of time.
    pub metric_power: f64,
    pub time_weight: f64,

    /// The share of guided steps while the trees are small.
    pub guided: f64,
    /// The longest guided step, and the shortest as a share of that.
    pub guided_step: f64,
    pub guided_spread: f64,
    /// What sets a guided step's velocity, in multiples of the limits: the pull towards the other end, and
    /// the most noise, with the power of each coordinate's weight on it. Sums beyond the limits put most
    /// joints at full speed, which dodges best.
    pub pull: f64,
    pub noise: f64,
    pub noise_power: f64,
    /// A node's heading is added to that: away from its blocked steps, on along the step that made it, and
    /// a share of its parent's.
    pub repulsion: f64,
    pub momentum: f64,
    pub inheritance: f64,
    /// The share of guided steps that crawl, which is how a robot waits.
    pub crawls: f64,
    /// The share of guided steps, and of those towards a sample, that take the least time they can.
    pub guided_haste: f64,
    pub sampled_haste: f64,
    /// The longest step towards a sample.
    pub sampled_step: f64,
    /// A blocked step is tried again up to this share of the way to its contact, if that is this long.
    pub retry_share: f64,
    pub shortest_retry: f64,

    /// A node's promise, in seconds, where lower is better: the weight of the way to go, and the power of
    /// each coordinate's weight in that way.
    pub greed: f64,
    pub way_power: f64,
    /// The weight of arriving later than the goal opens, and sooner.
    pub lateness: f64,
    pub earliness: f64,
    /// In the goal trees: the weight of the time that a plan would take, and of its arrival.
    pub slowness: f64,
    pub late_root: f64,
    /// What a cell's promise loses with a blocked step, and with a free one.
    pub blocked_penalty: f64,
    pub free_penalty: f64,
    /// Cells in a stride of time, of the way to go, of the way across, and of each weighted coordinate.
    pub time_cells: f64,
    pub way_cells: f64,
    pub side_cells: f64,
    pub coordinate_cells: f64,

    /// The longest connection to the other tree that is always tried, and the weight of time in its length.
    pub connection: f64,
    pub connection_time: f64,
    /// The chance that the other tree steps towards a node: after a blocked connection, and instead of a
    /// long one.
    pub follows_blocked: f64,
    pub follows_far: f64,
    /// The chance that a new node of the start tree tries a goal, and the longest such edge always tried.
    pub goal_connections: f64,
    pub goal_connection: f64,
    /// The chance that such a goal becomes a root though the edge is blocked.
    pub spare_roots: f64,
}

impl Tuning {
    /// For a search that must arrive before `t_max`.
    pub fn of(task: &Task, t_max: f64) -> Self {
        match (task.is_static(), t_max.is_finite()) {
            (true, false) => STANDING,
            (true, true) => STANDING_BETTER,
            (false, false) => MOVING,
            (false, true) => MOVING_BETTER,
        }
    }
}

/// For a first plan among things that move.
const MOVING: Tuning = Tuning {
    first_stride: 0.56,
    free_share: 0.26,
    learning_rate: 0.072,
    balance: 1.9,
    metric_power: 0.73,
    time_weight: 0.21,
    guided: 0.94,
    guided_step: 1.3,
    guided_spread: 0.57,
    pull: 2.6,
    noise: 12.0,
    noise_power: 0.56,
    repulsion: 1.1,
    momentum: 1.3,
    inheritance: 0.34,
    crawls: 0.032,
    guided_haste: 0.79,
    sampled_haste: 0.91,
    sampled_step: 2.2,
    retry_share: 0.66,
    shortest_retry: 1.3,
    greed: 6.0,
    way_power: 0.33,
    lateness: 0.51,
    earliness: 0.11,
    slowness: 0.096,
    late_root: 0.21,
    blocked_penalty: 0.43,
    free_penalty: 0.55,
    time_cells: 0.69,
    way_cells: 1.0,
    side_cells: 4.3,
    coordinate_cells: 0.38,
    connection: 5.6,
    connection_time: 0.45,
    follows_blocked: 0.4,
    follows_far: 0.94,
    goal_connections: 0.91,
    goal_connection: 5.5,
    spare_roots: 0.11,
};

/// For a better one.
const MOVING_BETTER: Tuning = Tuning {
    first_stride: 0.33,
    free_share: 0.2,
    learning_rate: 0.08,
    balance: 1.0,
    metric_power: 0.6,
    time_weight: 0.25,
    guided: 0.85,
    guided_step: 1.8,
    guided_spread: 0.45,
    pull: 2.4,
    noise: 13.0,
    noise_power: 0.6,
    repulsion: 1.0,
    momentum: 0.5,
    inheritance: 0.3,
    crawls: 0.03,
    guided_haste: 0.6,
    sampled_haste: 0.85,
    sampled_step: 1.5,
    retry_share: 0.6,
    shortest_retry: 0.6,
    greed: 1.8,
    way_power: 0.4,
    lateness: 0.35,
    earliness: 0.16,
    slowness: 0.1,
    late_root: 0.25,
    blocked_penalty: 0.17,
    free_penalty: 0.17,
    time_cells: 0.75,
    way_cells: 1.5,
    side_cells: 2.0,
    coordinate_cells: 0.3,
    connection: 11.0,
    connection_time: 0.4,
    follows_blocked: 0.2,
    follows_far: 0.9,
    goal_connections: 0.9,
    goal_connection: 12.0,
    spare_roots: 0.12,
};

/// For a first plan where nothing moves.
const STANDING: Tuning = Tuning {
    first_stride: 0.35,
    free_share: 0.087,
    learning_rate: 0.091,
    balance: 0.56,
    metric_power: 0.55,
    time_weight: 0.0,
    guided: 0.86,
    guided_step: 1.2,
    guided_spread: 0.4,
    pull: 2.5,
    noise: 7.2,
    noise_power: 0.92,
    repulsion: 1.1,
    momentum: 0.69,
    inheritance: 0.25,
    crawls: 0.0,
    guided_haste: 1.0,
    sampled_haste: 1.0,
    sampled_step: 1.9,
    retry_share: 0.54,
    shortest_retry: 0.84,
    greed: 3.7,
    way_power: 0.36,
    lateness: 1.3,
    earliness: 0.15,
    slowness: 0.11,
    late_root: 0.18,
    blocked_penalty: 0.65,
    free_penalty: 0.43,
    time_cells: 0.2,
    way_cells: 0.94,
    side_cells: 2.5,
    coordinate_cells: 0.28,
    connection: 12.0,
    connection_time: 0.25,
    follows_blocked: 0.26,
    follows_far: 0.9,
    goal_connections: 0.1,
    goal_connection: 13.0,
    spare_roots: 0.16,
};

/// For a better one.
const STANDING_BETTER: Tuning = Tuning {
    first_stride: 0.2,
    free_share: 0.2,
    learning_rate: 0.08,
    balance: 1.0,
    metric_power: 0.6,
    time_weight: 0.0,
    guided: 0.85,
    guided_step: 1.8,
    guided_spread: 0.45,
    pull: 2.4,
    noise: 13.0,
    noise_power: 0.6,
    repulsion: 1.0,
    momentum: 0.5,
    inheritance: 0.3,
    crawls: 0.0,
    guided_haste: 1.0,
    sampled_haste: 1.0,
    sampled_step: 1.5,
    retry_share: 0.6,
    shortest_retry: 0.6,
    greed: 1.8,
    way_power: 0.4,
    lateness: 0.35,
    earliness: 0.16,
    slowness: 0.1,
    late_root: 0.25,
    blocked_penalty: 0.17,
    free_penalty: 0.17,
    time_cells: 0.2,
    way_cells: 1.5,
    side_cells: 2.0,
    coordinate_cells: 0.3,
    connection: 11.0,
    connection_time: 0.4,
    follows_blocked: 0.2,
    follows_far: 0.9,
    goal_connections: 0.1,
    goal_connection: 12.0,
    spare_roots: 0.12,
};
