//! What ties the planned robots together: their waits for each other, and their order.

use std::collections::BTreeMap;

use crate::body::Body;
use crate::error::{Error, Result, Within, unknown};
use crate::job::{Job, StopId};
use crate::robot::CellRobot;

/// Robots are counted among those to plan.
#[derive(Clone, Debug, Default)]
pub(crate) struct Schedule {
    /// The order that the cell fixes.
    pub order: Option<Vec<usize>>,
    /// Every goal, each after the robot's earlier ones and after those that it waits for.
    pub stops: Vec<StopId>,
}

/// A robot to plan, and its place among all robots.
pub(super) struct Member<'a> {
    index: usize,
    pub name: String,
    pub body: Body,
    pub job: &'a mut Job,
}

pub(super) fn members(robots: &mut [CellRobot]) -> Vec<Member<'_>> {
    let planned = robots.iter_mut().enumerate().filter_map(|(index, robot)| {
        Some(Member {
            index,
            name: robot.name().to_owned(),
            body: robot.body().clone(),
            job: robot.job_mut()?,
        })
    });
    planned.collect()
}

/// Links each goal with those that it waits for.
pub(super) fn link(members: &mut [Member<'_>], fixed_order: Option<&[String]>) -> Result<Schedule> {
    let mut named = BTreeMap::new();
    for (i, member) in members.iter().enumerate() {
        let names =
            member.job.stops.iter().enumerate().filter_map(|(k, stop)| Some((k, stop.name.as_ref()?)));
        named.extend(names.map(|(k, name)| (format!("{}/{name}", member.name), (i, k))));
    }
    // A robot's name stands for its last goal.
    named.extend(
        members.iter().enumerate().map(|(i, member)| (member.name.clone(), (i, member.job.stops.len() - 1))),
    );
    for i in 0..members.len() {
        for k in 0..members[i].job.stops.len() {
            for (n, name) in std::mem::take(&mut members[i].job.stops[k].waits).iter().enumerate() {
                let missing =
                    || unknown("robot to plan or robot/goal", name, named.keys().map(String::as_str));
                let found = named.get(name).copied().ok_or_else(missing);
                let waited = found.within(format_args!("{}.after[{n}]", place(&members[i], k)))?;
                members[i].job.stops[k].after.push(waited);
                members[waited.0].job.stops[waited.1].waiters.push((i, k));
            }
        }
    }
    let order = fixed_order.map(|names| order(names, members)).transpose().within("order")?;
    Ok(Schedule { order, stops: sorted(members)? })
}

pub(super) fn place(member: &Member<'_>, stop: usize) -> String {
    format!("robots[{}].goals[{stop}]", member.index)
}

fn order(names: &[String], members: &[Member<'_>]) -> Result<Vec<usize>> {
    let (known, mut order) = (|| members.iter().map(|member| &*member.name), Vec::new());
    for (i, name) in names.iter().enumerate() {
        let member = match known().position(|known| known == name) {
            None => Err(unknown("robot to plan", name, known())),
            Some(member) if order.contains(&member) => Err(Error::new(format!("`{name}` comes twice"))),
            Some(member) => Ok(member),
        };
        order.push(member.within(format_args!("[{i}]"))?);
    }
    match known().enumerate().find(|(member, _)| !order.contains(member)) {
        Some((_, name)) => Err(Error::new(format!("leaves out `{name}`; it must name every robot to plan"))),
        None => Ok(order),
    }
}

/// Fails if the waits form a cycle.
fn sorted(members: &[Member<'_>]) -> Result<Vec<StopId>> {
    let (mut next, mut stops) = (vec![0; members.len()], Vec::new());
    let held_by = |next: &[usize], member: usize| {
        let stop = members[member].job.stops.get(next[member])?;
        stop.after.iter().copied().find(|(other, index)| next[*other] <= *index)
    };
    let mut pending: Vec<_> = (0..members.len()).rev().collect();
    while let Some(member) = pending.pop() {
        while let (Some(stop), None) = (members[member].job.stops.get(next[member]), held_by(&next, member)) {
            stops.push((member, next[member]));
            next[member] += 1;
            pending.extend(stop.waiters.iter().map(|waiter| waiter.0));
        }
    }
    // Each robot that is stuck waits for one that is stuck, so following them comes round.
    let Some(stuck) = (0..members.len()).find(|&member| held_by(&next, member).is_some()) else {
        return Ok(stops);
    };
    let follow = |member: &usize| held_by(&next, *member).map(|waited| waited.0);
    let first = std::iter::successors(Some(stuck), follow).nth(members.len()).unwrap_or(stuck);
    let cycle = std::iter::successors(Some(first), |member| follow(member).filter(|next| *next != first));
    let label = |(member, stop): StopId| members[member].job.label(&members[member].name, stop);
    let waits = cycle.filter_map(|member| {
        Some(format!("{} waits for {}", label((member, next[member])), label(held_by(&next, member)?)))
    });
    let why = format!("these waits form a cycle: {}", waits.collect::<Vec<_>>().join("; "));
    Err(Error::at(format!("{}.after", place(&members[first], next[first])), why))
}
