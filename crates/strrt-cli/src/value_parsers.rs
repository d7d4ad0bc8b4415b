//! The values that several commands take.

use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use strrt::PlannerKind;

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| *seconds > 0.0 && *seconds <= 1e9);
    seconds.map(Duration::from_secs_f64).ok_or("expected a positive number of seconds, such as 0.5")
}

pub fn time_bound(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|time: &f64| time.abs() <= 1e15).ok_or("expected a time in seconds, such as 7.5")
}

pub fn planner_names() -> impl TypedValueParser<Value = PlannerKind> {
    PossibleValuesParser::new(PlannerKind::ALL.iter().map(|kind| kind.name())).try_map(|name| name.parse())
}
