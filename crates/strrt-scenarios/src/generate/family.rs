//! The paper's eight experiments, and a warehouse, by name.

use std::fmt;
use std::str::FromStr;

use strrt_scene::Error;

/// A kind of generated scene. It prints and parses as its name on the command line.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// A point on a line, and a wall that opens three times, briefly: `narrow-1d`.
    Narrow1d,
    /// The same in eight dimensions: `narrow-8d`.
    Narrow8d,
    /// A disc among 70 moving ones: `cluttered-2d`.
    Cluttered2d,
    /// A ball among 150 moving ones, in eight dimensions: `cluttered-8d`.
    Cluttered8d,
    /// The sixth mobile manipulator among crates: `mobile-6`.
    Mobile6,
    /// The eleventh mobile manipulator among crates: `mobile-11`.
    Mobile11,
    /// The sixth Panda arm on a table: `arms-6`.
    Arms6,
    /// The eleventh Panda arm on a table: `arms-11`.
    Arms11,
    /// Twenty carts with differential drives among shelves, all to be planned: `warehouse-20`.
    Warehouse20,
}

/// A family with its parameters.
#[derive(Clone, Copy, Debug)]
pub(super) enum Recipe {
    Narrow { dimension: usize, obstacles: usize },
    Cluttered { dimension: usize, obstacles: usize },
    Mobile { agents: usize, obstacles: usize },
    Arms { agents: usize, obstacles: usize },
    Warehouse { agents: usize, obstacles: usize },
}

impl Family {
    /// Every family, the paper's first and in its order.
    pub const ALL: &[Self] = &[
        Self::Narrow1d,
        Self::Narrow8d,
        Self::Cluttered2d,
        Self::Cluttered8d,
        Self::Mobile6,
        Self::Mobile11,
        Self::Arms6,
        Self::Arms11,
        Self::Warehouse20,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Narrow1d => "narrow-1d",
            Self::Narrow8d => "narrow-8d",
            Self::Cluttered2d => "cluttered-2d",
            Self::Cluttered8d => "cluttered-8d",
            Self::Mobile6 => "mobile-6",
            Self::Mobile11 => "mobile-11",
            Self::Arms6 => "arms-6",
            Self::Arms11 => "arms-11",
            Self::Warehouse20 => "warehouse-20",
        }
    }

    pub(super) fn recipe(self) -> Recipe {
        match self {
            Self::Narrow1d => Recipe::Narrow { dimension: 1, obstacles: 1 },
            Self::Narrow8d => Recipe::Narrow { dimension: 8, obstacles: 1 },
            Self::Cluttered2d => Recipe::Cluttered { dimension: 2, obstacles: 70 },
            Self::Cluttered8d => Recipe::Cluttered { dimension: 8, obstacles: 150 },
            Self::Mobile6 => Recipe::Mobile { agents: 6, obstacles: 9 },
            Self::Mobile11 => Recipe::Mobile { agents: 11, obstacles: 9 },
            Self::Arms6 => Recipe::Arms { agents: 6, obstacles: 0 },
            Self::Arms11 => Recipe::Arms { agents: 11, obstacles: 0 },
            Self::Warehouse20 => Recipe::Warehouse { agents: 20, obstacles: 18 },
        }
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::ALL.iter().copied().find(|family| family.name() == name).ok_or_else(|| {
            let known: Vec<_> = Self::ALL.iter().map(|family| family.name()).collect();
            Error::new(format!("unknown family `{name}`; known are {}", known.join(", ")))
        })
    }
}
