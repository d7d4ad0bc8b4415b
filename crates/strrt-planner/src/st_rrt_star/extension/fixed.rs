//! The paper's Extend and Connect: steps of a fixed length in the pseudometric, each proven at once.

use super::Extension;
use crate::context::Context;
use crate::goals::Goals;
use crate::neighbours::Metric;
use crate::path::Point;
use crate::st_rrt_star::settings::Settings;
use crate::st_rrt_star::trees::{Trees, Which};
use crate::steering::step_towards;
use crate::task::Task;
use crate::tree::Link;

/// One connection adds no more nodes than this, however long the wait that it spans.
const MOST_STEPS: usize = 1000;

#[derive(Debug)]
pub struct FixedSteps {
    range: f64,
    conditional_sampling: bool,
    /// The paper's `T_a`.
    turn: Which,
    sample: Point,
    step: Point,
}

impl FixedSteps {
    pub fn new(task: &Task, settings: &Settings, range: f64) -> Self {
        let (sample, step) = (task.start.clone(), task.start.clone());
        Self { range, conditional_sampling: settings.conditional_sampling, turn: Which::Start, sample, step }
    }
}

impl Extension for FixedSteps {
    fn metric(&self, task: &Task) -> Metric {
        Metric::of(&task.space)
    }

    fn can_ignore_time(&self) -> bool {
        false
    }

    fn swap(&mut self, _: &mut Context<'_>, _: &Trees, _: &Goals) -> Which {
        self.turn = self.turn.other();
        self.turn
    }

    fn extend(&mut self, cx: &mut Context<'_>, trees: &mut Trees, _: &Goals, which: Which) -> Option<u32> {
        let has_sample = if self.conditional_sampling {
            trees.bounds.sample_conditionally(cx.task, &mut cx.random, &mut self.sample)
        } else {
            trees.bounds.sample_uniformly(cx.task, &mut cx.random, &mut self.sample)
        };
        has_sample.then(|| cx.project(&mut self.sample.q, &mut []))??;
        let (near, tree) = (trees.nearest(which, self.sample.knot(), 0.0)?, trees.of_mut(which));
        step_towards(cx, tree.knot(near), self.sample.knot(), self.range, &mut self.step)?;
        let (from, to) = tree.edge(tree.knot(near), self.step.knot());
        cx.check_edge(from, to).ok()?;
        Some(tree.add(self.step.knot(), near, true))
    }

    /// Steps from the nearest node of the other tree towards `new` until trapped.
    fn connect(
        &mut self,
        cx: &mut Context<'_>,
        trees: &mut Trees,
        _: &Goals,
        which: Which,
        new: u32,
    ) -> Option<u32> {
        self.sample.set(trees.of(which).knot(new));
        let target = self.sample.knot();
        let (mut near, tree) = (trees.nearest(which.other(), target, 0.0)?, trees.of_mut(which.other()));
        for _ in 0..MOST_STEPS {
            if cx.is_over() {
                break;
            }
            let arrives = step_towards(cx, tree.knot(near), target, self.range, &mut self.step)?;
            let (from, to) = tree.edge(tree.knot(near), if arrives { target } else { self.step.knot() });
            cx.check_edge(from, to).ok()?;
            if arrives {
                let ((node, linked), arrives) = (which.order(new, near), to.t);
                return Some(trees.goal.link(linked, Link { node, arrives, is_proven: true }));
            }
            near = tree.add(self.step.knot(), near, true);
        }
        None
    }
}
