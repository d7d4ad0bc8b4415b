//! A program that names every public item of release 0.1.0, with the signatures and traits that it had.
//! The compiler is the judge. Never edit an entry: if one fails, the library has broken its promise.

#![allow(
    clippy::extra_unused_lifetimes,
    clippy::needless_lifetimes,
    clippy::type_complexity,
    reason = "the signatures are spelt as one macro needs them"
)]

use std::any::TypeId;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// Requires the traits of a type, and calls each of its functions from one with the released signature.
/// `'s` is the borrow of `self`, and `'a` the type's own lifetime.
macro_rules! released {
    (dyn $name:ident => $($functions:tt)*) => {
        released! { @functions dyn $name; $($functions)* }
    };
    (@functions $owner:ty;) => {};
    (@functions $owner:ty; const fn $name:ident($($arg:ident: $ty:ty),* $(,)?) -> $out:ty; $($rest:tt)*) => {
        const _: () = {
            const fn _call<'a: 's, 's>($($arg: $ty),*) -> $out { <$owner>::$name($($arg),*) }
        };
        released! { @functions $owner; $($rest)* }
    };
    (@functions $owner:ty; fn $name:ident($($arg:ident: $ty:ty),* $(,)?) $(-> $out:ty)?; $($rest:tt)*) => {
        const _: () = {
            fn _call<'a: 's, 's>($($arg: $ty),*) $(-> $out)? { <$owner>::$name($($arg),*) }
        };
        released! { @functions $owner; $($rest)* }
    };
    ($owner:ty: [$($bounds:tt)*] $($functions:tt)*) => {
        const _: () = {
            const fn bounded<T: $($bounds)*>() {}
            const fn call<'a>() { bounded::<$owner>() }
            call()
        };
        released! { @functions $owner; $($functions)* }
    };
}

mod collision;
mod planner;
mod scenarios;
mod spacetime;

/// All the auto traits.
trait Plain: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}

impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Plain for T {}

/// A user's type, which implements the library's traits.
#[derive(Debug)]
struct Own;

fn has<T>(_: T) {}

#[test]
fn the_facade_offers_the_types_of_the_crates() {
    macro_rules! same {
        ($module:ident = $origin:ident: $($name:ident $(<$argument:ty>)?),*) => {$(
            let origin = TypeId::of::<$origin::$name $(<$argument>)?>();
            assert_eq!(TypeId::of::<strrt::$name $(<$argument>)?>(), origin);
            assert_eq!(TypeId::of::<strrt::$module::$name $(<$argument>)?>(), origin);
        )*};
    }
    same!(spacetime = spacetime_core: Contact, Coordinate, Goal, Motion, Problem, Space, State, Trajectory);
    same!(spacetime = spacetime_core: MotionCheck<Own>, StateCheck<Own>);
    same!(planner = strrt_planner: BaselineSettings, Improvement, Outcome, Settings, Status, Termination);
    same!(planner = strrt_planner: RrtConnect<Own>, RrtStar<Own>, StRrtStar<Own>);
    same!(collision = strrt_collision: BallObstacle, BallWorld, Checker, Mesh, Obstacle, Packages, Payload);
    same!(collision = strrt_collision: PoseGoal, Robot, RobotModel, Shape, World);
    same!(scenarios = strrt_scenarios: Plan, PlanOptions, PlanStatus, PlannerKind, Scene, Violation);
    assert_eq!(TypeId::of::<dyn strrt::Planner>(), TypeId::of::<dyn strrt_planner::Planner>());
    assert_eq!(TypeId::of::<dyn strrt::Validity>(), TypeId::of::<dyn spacetime_core::Validity>());
}
