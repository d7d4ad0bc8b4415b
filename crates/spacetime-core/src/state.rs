/// A configuration `q` at a time `t`.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    q: Vec<f64>,
    t: f64,
}

impl State {
    /// The configuration `q` at the time `t`.
    pub fn new(q: impl Into<Vec<f64>>, t: f64) -> Self {
        Self { q: q.into(), t }
    }

    /// The configuration.
    pub fn q(&self) -> &[f64] {
        &self.q
    }

    /// The time, in seconds.
    pub fn t(&self) -> f64 {
        self.t
    }
}
