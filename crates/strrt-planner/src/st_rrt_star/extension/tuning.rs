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

    /// How often a blocked step is bent and tried again, and how many such steps a blocked connection may add.
    pub deflections: usize,
    pub slides: usize,
    /// The gap that a bend aims for, in the unit of an overlap's depth; and the most of the velocity limits that it
    /// spends on that gap.
    pub margin: f64,
    pub margin_rate: f64,
    /// A bent step takes this many times as long as the way to its contact and this much more, but is dropped if
    /// that is shorter than the last.
    pub overshoot: f64,
    pub onward: f64,
    pub shortest_deflection: f64,
    /// It may ask for this many times the limits, and is then slowed down.
    pub fastest: f64,
    /// What a node's heading gains along the way out of its last contact.
    pub normal_repulsion: f64,
    /// The chance that a new node of the goal trees gets a late departure to meet it, and the most time in hand, as a
    /// share of the travel.
    pub departures: f64,
    pub departure_slack: f64,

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

/// Most ways are easy, so a search grows this many edges greedily, and mostly from the start.
const OPENING: usize = 60;
/// A search that has grown this many edges and found no plan may be in a crowd. It goes on as if it were, until
/// it has this many times as many; then as if it were at a dead end, until the next power of [`CYCLE`]; and so on.
const CROWD: usize = 150;
const CROWDED_UNTIL: usize = 3;
const CYCLE: usize = 4;

/// What a search is up against, which picks its [`Tuning`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Phase {
    Standing,
    Sliding,
    Darting,
    Moving,
    Crowded,
    Exploring,
    Bounded,
}

impl Phase {
    /// Of a search that must arrive before `t_max`, and has grown this many edges.
    pub fn of(task: &Task, t_max: f64, edges: usize) -> Self {
        let crowds = edges / CROWD;
        if task.is_static() {
            Self::Standing
        } else if t_max.is_finite() {
            Self::Bounded
        } else if edges < OPENING {
            if task.has_levers { Self::Sliding } else { Self::Darting }
        } else if crowds == 0 {
            Self::Moving
        } else if crowds / CYCLE.pow(crowds.ilog(CYCLE)) < CROWDED_UNTIL {
            Self::Crowded
        } else {
            Self::Exploring
        }
    }

    pub fn tuning(self) -> Tuning {
        match self {
            Self::Standing => STANDING,
            Self::Moving => MOVING,
            Self::Sliding => SLIDING,
            Self::Darting => DARTING,
            Self::Crowded => CROWDED,
            Self::Exploring => EXPLORING,
            Self::Bounded => BOUNDED,
        }
    }
}

/// For a first plan among things that move.
const MOVING: Tuning = Tuning {
    first_stride: 0.45,
    free_share: 0.23,
    learning_rate: 0.11,
    balance: 0.65,
    room_power: 1.0,
    metric_power: 0.34,
    time_weight: 0.16,
    guided: 0.94,
    guided_step: 1.7,
    guided_spread: 0.57,
    pull: 4.0,
    noise: 4.9,
    noise_power: 0.94,
    repulsion: 0.83,
    momentum: 2.0,
    inheritance: 0.5,
    noisy_chance: 0.74,
    pulled_chance: 0.66,
    reach_kept: 0.96,
    reach_power: 0.27,
    escape: 1.2,
    crawls: 0.012,
    guided_haste: 0.68,
    sampled_haste: 0.91,
    sampled_step: 2.5,
    retry_share: 0.66,
    shortest_retry: 1.5,
    deflections: 1,
    slides: 1,
    departures: 0.11,
    departure_slack: 0.61,
    margin: 0.3,
    margin_rate: 0.18,
    overshoot: 1.2,
    onward: 0.27,
    shortest_deflection: 0.084,
    fastest: 1.5,
    normal_repulsion: 0.27,
    greed: 2.0,
    way_power: 0.22,
    lateness: 0.84,
    earliness: 0.05,
    slowness: 0.14,
    late_root: 0.32,
    blocked_penalty: 0.88,
    free_penalty: 1.1,
    time_cells: 1.9,
    way_cells: 0.7,
    side_cells: 5.0,
    coordinate_cells: 0.49,
    connection: 8.5,
    connection_time: 0.29,
    follows_blocked: 0.26,
    follows_far: 0.98,
    goal_connections: 0.84,
    goal_connection: 2.2,
    spare_roots: 0.081,
};

/// For the opening of that search: a robot heads for its goal, and slides along what it meets.
const SLIDING: Tuning = Tuning {
    free_share: 0.8,
    learning_rate: 0.16,
    balance: 28.0,
    room_power: 0.36,
    guided: 0.95,
    guided_step: 1.3,
    guided_spread: 0.88,
    pull: 2.7,
    noise: 3.1,
    repulsion: 1.1,
    momentum: 1.0,
    inheritance: 0.004,
    noisy_chance: 0.24,
    reach_power: 0.074,
    crawls: 0.026,
    retry_share: 0.96,
    shortest_retry: 2.9,
    slides: 3,
    margin: 0.55,
    margin_rate: 0.62,
    overshoot: 0.85,
    onward: 1.8,
    shortest_deflection: 0.29,
    normal_repulsion: 1.0,
    departures: 0.054,
    departure_slack: 1.1,
    greed: 4.7,
    way_power: 0.044,
    escape: 1.6,
    lateness: 1.2,
    earliness: 0.077,
    slowness: 0.74,
    blocked_penalty: 1.1,
    way_cells: 0.39,
    side_cells: 6.1,
    coordinate_cells: 1.3,
    connection: 18.0,
    connection_time: 2.0,
    follows_blocked: 0.028,
    goal_connection: 4.8,
    spare_roots: 0.039,
    ..MOVING
};

/// The same for a robot with no links, such as a ball. Its steps are so cheap to test that many in all directions beat
/// a few that are bent.
const DARTING: Tuning = Tuning {
    first_stride: 0.68,
    free_share: 0.84,
    learning_rate: 0.55,
    balance: 6.3,
    room_power: 11.0,
    guided: 0.98,
    guided_step: 9.0,
    noise: 14.0,
    repulsion: 2.1,
    momentum: 3.4,
    inheritance: 0.05,
    noisy_chance: 0.99,
    pulled_chance: 0.8,
    reach_power: 0.16,
    crawls: 0.002,
    guided_haste: 0.89,
    sampled_step: 1.5,
    retry_share: 0.005,
    shortest_retry: 3.4,
    deflections: 0,
    slides: 0,
    normal_repulsion: 0.83,
    departures: 0.016,
    departure_slack: 1.3,
    greed: 23.0,
    escape: 6.0,
    lateness: 5.4,
    slowness: 0.99,
    late_root: 0.13,
    blocked_penalty: 3.6,
    free_penalty: 2.2,
    time_cells: 11.0,
    way_cells: 4.3,
    side_cells: 8.6,
    coordinate_cells: 1.9,
    connection: 22.0,
    connection_time: 1.0,
    follows_blocked: 0.096,
    goal_connection: 1.1,
    spare_roots: 0.96,
    ..MOVING
};

/// Where nothing moves.
const STANDING: Tuning = Tuning {
    first_stride: 0.41,
    free_share: 0.11,
    learning_rate: 0.3,
    balance: 0.4,
    room_power: 2.0,
    metric_power: 0.47,
    time_weight: 0.0,
    guided: 0.95,
    guided_step: 0.65,
    guided_spread: 0.64,
    pull: 9.4,
    noise: 7.6,
    noise_power: 0.93,
    repulsion: 0.28,
    momentum: 4.2,
    inheritance: 0.027,
    noisy_chance: 0.6,
    pulled_chance: 0.82,
    reach_kept: 0.94,
    reach_power: 0.51,
    escape: 1.5,
    crawls: 0.0,
    guided_haste: 1.0,
    sampled_haste: 1.0,
    sampled_step: 0.58,
    retry_share: 0.61,
    shortest_retry: 2.9,
    deflections: 5,
    slides: 2,
    departures: 0.1,
    departure_slack: 0.5,
    margin: 0.3,
    margin_rate: 0.43,
    overshoot: 0.94,
    onward: 0.33,
    shortest_deflection: 0.083,
    fastest: 2.2,
    normal_repulsion: 0.3,
    greed: 2.7,
    way_power: 0.29,
    lateness: 2.7,
    earliness: 0.047,
    slowness: 0.083,
    late_root: 0.4,
    blocked_penalty: 2.2,
    free_penalty: 1.3,
    time_cells: 0.28,
    way_cells: 1.5,
    side_cells: 10.0,
    coordinate_cells: 0.97,
    connection: 11.0,
    connection_time: 0.53,
    follows_blocked: 0.063,
    follows_far: 0.77,
    goal_connections: 0.21,
    goal_connection: 23.0,
    spare_roots: 0.32,
};

/// For a first plan that is slow to come among things that move.
const CROWDED: Tuning = Tuning {
    first_stride: 0.75,
    free_share: 0.48,
    learning_rate: 0.069,
    balance: 1.9,
    room_power: 0.23,
    metric_power: 0.65,
    time_weight: 0.2,
    guided: 0.98,
    guided_step: 1.3,
    guided_spread: 0.66,
    pull: 1.9,
    noise: 8.3,
    noise_power: 0.39,
    repulsion: 1.3,
    momentum: 2.2,
    inheritance: 0.51,
    noisy_chance: 0.97,
    pulled_chance: 0.94,
    reach_kept: 0.97,
    reach_power: 0.15,
    escape: 0.099,
    crawls: 0.041,
    guided_haste: 0.93,
    sampled_haste: 0.89,
    sampled_step: 2.6,
    retry_share: 0.81,
    shortest_retry: 1.6,
    deflections: 1,
    slides: 1,
    departures: 0.21,
    departure_slack: 0.39,
    margin: 0.17,
    margin_rate: 0.25,
    overshoot: 1.4,
    onward: 0.2,
    shortest_deflection: 0.12,
    fastest: 1.2,
    normal_repulsion: 0.27,
    greed: 8.4,
    way_power: 0.44,
    lateness: 0.35,
    earliness: 0.16,
    slowness: 0.17,
    late_root: 0.093,
    blocked_penalty: 0.79,
    free_penalty: 0.49,
    time_cells: 0.94,
    way_cells: 0.87,
    side_cells: 8.6,
    coordinate_cells: 0.25,
    connection: 5.3,
    connection_time: 0.81,
    follows_blocked: 0.26,
    follows_far: 0.99,
    goal_connections: 0.93,
    goal_connection: 12.0,
    spare_roots: 0.069,
};

/// For one that is held up by a dead end, which samples get out of best.
const EXPLORING: Tuning = Tuning { guided: 0.4, ..MOVING };

/// For a better one. The cones are then narrow, and leave a blocked step few other ways.
const BOUNDED: Tuning = Tuning { deflections: 3, slides: 2, ..CROWDED };
