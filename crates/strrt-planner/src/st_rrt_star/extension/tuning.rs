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
    /// The start tree's turn comes while it has fewer than this many nodes for each of the goal trees'. A
    /// tree's nodes count by this power of the room that it has.
    pub balance: f64,
    pub room_power: f64,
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
    /// The chance that a coordinate takes part in a step's noise, and in its pull.
    pub noisy_chance: f64,
    pub pulled_chance: f64,
    /// A node's own factor on its steps: what a blocked step leaves of it, and the power of the length of the
    /// step that made it.
    pub reach_kept: f64,
    pub reach_power: f64,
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
    /// The weight of the way from the root, which draws a tree out of a pocket.
    pub escape: f64,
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

/// A search that has grown this many edges and found no plan is in a crowd.
const CROWD: usize = 300;

/// What a search is up against, which picks its [`Tuning`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Phase {
    Standing,
    StandingBetter,
    Moving,
    Crowded,
    MovingBetter,
}

impl Phase {
    /// Of a search that must arrive before `t_max`, and has grown this many edges.
    pub fn of(task: &Task, t_max: f64, edges: usize) -> Self {
        match (task.is_static(), t_max.is_finite()) {
            (true, false) => Self::Standing,
            (true, true) => Self::StandingBetter,
            (false, false) if edges < CROWD => Self::Moving,
            (false, false) => Self::Crowded,
            (false, true) => Self::MovingBetter,
        }
    }

    pub fn tuning(self) -> Tuning {
        match self {
            Self::Standing => STANDING,
            Self::StandingBetter => STANDING_BETTER,
            Self::Moving => MOVING,
            Self::Crowded => CROWDED,
            Self::MovingBetter => MOVING_BETTER,
        }
    }
}

/// For a first plan among things that move.
const MOVING: Tuning = Tuning {
    first_stride: 0.45,
    free_share: 0.21,
    learning_rate: 0.11,
    balance: 0.71,
    room_power: 1.2,
    metric_power: 0.37,
    time_weight: 0.15,
    guided: 0.95,
    guided_step: 1.3,
    guided_spread: 0.53,
    pull: 4.4,
    noise: 6.7,
    noise_power: 0.84,
    repulsion: 0.88,
    momentum: 1.6,
    inheritance: 0.59,
    noisy_chance: 0.76,
    pulled_chance: 0.57,
    reach_kept: 0.95,
    reach_power: 0.23,
    escape: 1.2,
    crawls: 0.011,
    guided_haste: 0.54,
    sampled_haste: 0.92,
    sampled_step: 1.9,
    retry_share: 0.65,
    shortest_retry: 1.4,
    greed: 2.5,
    way_power: 0.25,
    lateness: 0.92,
    earliness: 0.067,
    slowness: 0.11,
    late_root: 0.28,
    blocked_penalty: 0.86,
    free_penalty: 1.2,
    time_cells: 1.8,
    way_cells: 0.82,
    side_cells: 3.8,
    coordinate_cells: 0.55,
    connection: 10.0,
    connection_time: 0.39,
    follows_blocked: 0.25,
    follows_far: 0.98,
    goal_connections: 0.84,
    goal_connection: 2.2,
    spare_roots: 0.057,
};

/// For a better one.
const MOVING_BETTER: Tuning = Tuning {
    first_stride: 0.33,
    free_share: 0.2,
    learning_rate: 0.08,
    balance: 1.0,
    room_power: 1.0,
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
    noisy_chance: 0.8,
    pulled_chance: 0.8,
    reach_kept: 0.95,
    reach_power: 0.3,
    escape: 0.8,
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
    first_stride: 0.51,
    free_share: 0.072,
    learning_rate: 0.32,
    balance: 0.7,
    room_power: 2.0,
    metric_power: 0.48,
    time_weight: 0.0,
    guided: 0.96,
    guided_step: 0.55,
    guided_spread: 0.86,
    pull: 6.3,
    noise: 4.4,
    noise_power: 0.67,
    repulsion: 0.36,
    momentum: 2.5,
    inheritance: 0.044,
    noisy_chance: 0.57,
    pulled_chance: 0.64,
    reach_kept: 0.96,
    reach_power: 0.71,
    escape: 1.1,
    crawls: 0.0,
    guided_haste: 1.0,
    sampled_haste: 1.0,
    sampled_step: 1.1,
    retry_share: 0.5,
    shortest_retry: 1.5,
    greed: 2.5,
    way_power: 0.33,
    lateness: 1.4,
    earliness: 0.056,
    slowness: 0.15,
    late_root: 0.37,
    blocked_penalty: 1.3,
    free_penalty: 1.6,
    time_cells: 0.22,
    way_cells: 1.6,
    side_cells: 10.0,
    coordinate_cells: 0.56,
    connection: 13.0,
    connection_time: 0.4,
    follows_blocked: 0.11,
    follows_far: 0.81,
    goal_connections: 0.32,
    goal_connection: 23.0,
    spare_roots: 0.6,
};

/// For a better one.
const STANDING_BETTER: Tuning = Tuning {
    first_stride: 0.2,
    free_share: 0.2,
    learning_rate: 0.08,
    balance: 1.0,
    room_power: 1.0,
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
    noisy_chance: 0.8,
    pulled_chance: 0.8,
    reach_kept: 0.95,
    reach_power: 0.3,
    escape: 0.8,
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

/// For a first plan that is slow to come among them.
const CROWDED: Tuning = Tuning {
    first_stride: 0.6,
    free_share: 0.28,
    learning_rate: 0.065,
    balance: 1.3,
    room_power: 0.2,
    metric_power: 0.73,
    time_weight: 0.21,
    guided: 0.89,
    guided_step: 1.4,
    guided_spread: 0.6,
    pull: 2.1,
    noise: 8.6,
    noise_power: 0.4,
    repulsion: 1.1,
    momentum: 1.6,
    inheritance: 0.37,
    noisy_chance: 0.9,
    pulled_chance: 0.95,
    reach_kept: 0.96,
    reach_power: 0.11,
    escape: 0.18,
    crawls: 0.034,
    guided_haste: 0.9,
    sampled_haste: 0.91,
    sampled_step: 2.1,
    retry_share: 0.64,
    shortest_retry: 1.2,
    greed: 4.9,
    way_power: 0.33,
    lateness: 0.54,
    earliness: 0.15,
    slowness: 0.14,
    late_root: 0.12,
    blocked_penalty: 0.48,
    free_penalty: 0.51,
    time_cells: 1.2,
    way_cells: 0.79,
    side_cells: 4.7,
    coordinate_cells: 0.36,
    connection: 6.8,
    connection_time: 0.59,
    follows_blocked: 0.25,
    follows_far: 0.97,
    goal_connections: 0.95,
    goal_connection: 6.8,
    spare_roots: 0.11,
};
