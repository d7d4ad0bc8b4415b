//! Configurations as a scene gives them: in order, by joint name, or as a state of the SRDF.

use spacetime_core::Problem;
use strrt_tasks::Body;
use strrt_tasks::error::{Error, Result, Within, unknown};

use super::files::Files;
use super::forms::{Named, Values};
use super::{urdf, values};

/// A robot's coordinates, some of which may be set already.
pub(super) struct Partial<'a> {
    body: &'a Body,
    names: Vec<String>,
    set: Vec<Option<f64>>,
}

impl<'a> Partial<'a> {
    /// What the SRDF's `state` sets, or else nothing.
    pub fn new(body: &'a Body, state: Option<&str>, files: &mut Files<'_>) -> Result<Self> {
        let names = body.joint_names();
        let set = match (state, body) {
            (None, _) => vec![None; names.len()],
            (Some(name), Body::Urdf(robot)) => {
                robot.doubt_about_state(name).iter().for_each(|doubt| files.warn(robot.name(), doubt));
                robot.named_state(name).map_err(|error| Error::from(error).moved_to(""))?
            }
            _ => return Err(Error::new("is only for a robot with a `urdf`")),
        };
        Ok(Self { body, names, set })
    }

    /// The configuration with its gaps left as they are in `other`.
    pub fn over(&self, other: &[f64]) -> Result<Vec<f64>> {
        let q = Vec::from_iter(self.set.iter().zip(other).map(|(set, other)| set.unwrap_or(*other)));
        self.require_inside(&q, |i| format!("[{i}]")).map(|()| q)
    }

    /// The configuration with its gaps filled from `given`.
    pub fn configuration(&self, given: Option<&Values>, files: &mut Files<'_>) -> Result<Vec<f64>> {
        let q = self.completed(given, files)?;
        let place = |i: usize| match given {
            Some(Values::ByName(_)) => self.names[i].clone(),
            _ => format!("[{i}]"),
        };
        self.require_inside(&q, place).map(|()| q)
    }

    /// The same for values that the position limits do not bind.
    pub fn completed(&self, given: Option<&Values>, files: &mut Files<'_>) -> Result<Vec<f64>> {
        match given {
            Some(Values::ByName(named)) => self.by_name(named, files),
            Some(Values::InOrder(rest)) => self.in_order(rest),
            None => self.in_order(&[]),
        }
    }

    fn in_order(&self, rest: &[f64]) -> Result<Vec<f64>> {
        let gaps = Vec::from_iter(
            self.names.iter().zip(&self.set).filter(|gap| gap.1.is_none()).map(|gap| &**gap.0),
        );
        values::require_length(rest, gaps.len()).map_err(|error| match gaps.len() {
            0 => error.hint("the named state sets every coordinate"),
            all if all == self.set.len() => error.hint(format_args!("they are {}", gaps.join(", "))),
            _ => error.hint(format_args!("the named state leaves {} to be given", gaps.join(", "))),
        })?;
        values::require_values(rest, gaps.len())?;
        let mut rest = rest.iter().copied();
        Ok(self.set.iter().filter_map(|set| set.or_else(|| rest.next())).collect())
    }

    /// A robot's driver reports all of its joints, so others than the coordinates are no error.
    fn by_name(&self, Named(given): &Named<f64>, files: &mut Files<'_>) -> Result<Vec<f64>> {
        for (name, value) in given {
            values::require_values(&[*value], 1).map_err(|error| error.moved_to(name))?;
            match self.body {
                _ if self.names.contains(name) => {}
                Body::Urdf(robot) if robot.model().joints().any(|joint| joint.name == *name) => files.warn(
                    robot.name(),
                    &format!("`{name}` is no coordinate, so the value given by its name is not used; `locked` sets such a joint"),
                ),
                _ => return Err(unknown("joint", name, self.names.iter().map(String::as_str))).within(name),
            }
        }
        let q = Vec::from_iter(
            self.names.iter().zip(&self.set).map(|(name, set)| given.get(name).copied().or(*set)),
        );
        let gaps =
            Vec::from_iter(self.names.iter().zip(&q).filter(|gap| gap.1.is_none()).map(|gap| &**gap.0));
        q.into_iter()
            .collect::<Option<_>>()
            .ok_or_else(|| Error::new(format!("gives no value for {}", gaps.join(", "))))
    }

    /// As a problem requires, but with the names of the joints in the message.
    fn require_inside(&self, q: &[f64], place: impl Fn(usize) -> String) -> Result<()> {
        let ranges = self.body.coordinates();
        let Some(i) = (0..q.len()).find(|&i| !ranges[i].contains(q[i], Problem::POSITION_TOLERANCE)) else {
            return Ok(());
        };
        let (lower, upper) = (ranges[i].lower(), ranges[i].upper());
        let error = Error::at(
            place(i),
            format!("{} is outside the limits of {}, {lower} to {upper}", q[i], self.names[i]),
        );
        Err(if urdf::looks_like_degrees(self.body, q) { error.hint(urdf::DEGREES) } else { error })
    }
}
