//! Seeded scenes for the paper's experiments, and a warehouse.

mod agents;
mod balls;
mod bundle;
mod dice;
mod family;
mod layouts;
#[cfg(test)]
mod tests;
mod warehouse;
mod witness;

use std::ops::RangeInclusive;
use std::path::Path;

use bundle::Bundle;
use dice::Dice;
pub use family::Family;
use family::Recipe;
use serde::Serialize;
use serde_json::Value;
use spacetime_core::Trajectory;

use strrt_scene::{OutputFile, Plan, RobotPlan, Scene, json};
use strrt_tasks::error::{Error, Result};

/// How many layouts may leave an agent with no task before the parameters are taken to be too hard.
const LAYOUTS: usize = 10;

/// A [`Family`] with a seed and parameters: the recipe for one scene.
///
/// ```
/// use strrt_scenarios::{Family, Scenario};
///
/// let generated = Scenario::new(Family::Cluttered2d).seed(3).obstacles(20).generate()?;
/// let scene = generated.scene();
/// assert_eq!(scene.ball_obstacles().len(), 20);
/// assert_eq!(scene.check(generated.plan())?, None);
/// # Ok::<(), strrt_scenarios::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Scenario {
    family: Family,
    seed: u64,
    dimension: Option<usize>,
    obstacles: Option<usize>,
    agents: Option<usize>,
}

/// What [`Scenario::generate`] makes: a scene, its files, and a plan that shows it can be solved.
#[derive(Clone, Debug)]
pub struct GeneratedScene {
    text: String,
    bundle: Bundle,
    scene: Scene,
    plan: Plan,
}

/// The entries of a scene file.
struct Draft {
    robots: Vec<Value>,
    obstacles: Vec<Value>,
    /// A solution for the last robot, if that is the only one to plan.
    witness: Option<Trajectory>,
}

impl Draft {
    fn to_json(&self, description: &str) -> String {
        #[derive(Serialize)]
        struct File<'a> {
            version: u32,
            description: &'a str,
            robots: &'a [Value],
            obstacles: &'a [Value],
        }
        json::to_string(&File { version: 1, description, robots: &self.robots, obstacles: &self.obstacles })
    }
}

impl Scenario {
    /// The family with its own parameters, and seed 0.
    pub fn new(family: Family) -> Self {
        Self { family, seed: 0, dimension: None, obstacles: None, agents: None }
    }

    /// One seed gives one scene, within a release of this crate.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// For the narrow families, 1 to 32; for the cluttered ones, 2 to 10.
    pub fn dimension(self, dimension: usize) -> Self {
        Self { dimension: Some(dimension), ..self }
    }

    /// How many walls, spheres, crates or shelves there are.
    pub fn obstacles(self, count: usize) -> Self {
        Self { obstacles: Some(count), ..self }
    }

    /// For the mobile, arm and warehouse families: how many robots there are, those to plan included.
    pub fn agents(self, count: usize) -> Self {
        Self { agents: Some(count), ..self }
    }

    /// Draws a scene that has a plan. In the paper's families the straight line is blocked.
    ///
    /// Fails if a parameter is out of range or not one of the family's, or if the parameters leave
    /// so little room that no scene drawn is solved.
    pub fn generate(&self) -> Result<GeneratedScene> {
        let recipe = self.recipe()?;
        let bundle = match recipe {
            Recipe::Narrow { .. } | Recipe::Cluttered { .. } => &[],
            Recipe::Mobile { .. } => bundle::ROVER,
            Recipe::Arms { .. } => bundle::PANDA,
            Recipe::Warehouse { .. } => bundle::CART,
        };
        // Models are read from files, by the same code that will read the saved scene.
        let scratch = (!bundle.is_empty()).then(tempfile::tempdir).transpose();
        let scratch =
            scratch.map_err(|error| Error::new(format!("a temporary folder cannot be made: {error}")))?;
        let folder = scratch.as_ref().map_or(Path::new(""), |scratch| scratch.path());
        bundle::unpack(bundle, folder)?;

        let draft = draw(recipe, &mut Dice::new(self.seed), folder)?;
        let text = draft.to_json(&self.command());
        let scene = Scene::parse(&text, folder)?;
        let plan = match scene.robots().last().zip(draft.witness) {
            Some((robot, found)) => Plan::new([RobotPlan::new(robot.name(), robot.joint_names(), found)]),
            None => warehouse::solve(&scene, self.seed)?,
        };
        Ok(GeneratedScene { text, bundle, scene, plan })
    }

    fn recipe(&self) -> Result<Recipe> {
        let family = self.family;
        let pick = |name: &str, given: Option<usize>, default, range: RangeInclusive<usize>| match given {
            Some(value) if !range.contains(&value) => Err(Error::at(
                name,
                format!("is {value}, but {family} takes {} to {}", range.start(), range.end()),
            )),
            _ => Ok(given.unwrap_or(default)),
        };
        let (recipe, foreign) = match family.recipe() {
            Recipe::Narrow { dimension, obstacles } => {
                let dimension = pick("dimension", self.dimension, dimension, 1..=32)?;
                let obstacles = pick("obstacles", self.obstacles, obstacles, 1..=20)?;
                (Recipe::Narrow { dimension, obstacles }, self.agents.and(Some("agents")))
            }
            Recipe::Cluttered { dimension, obstacles } => {
                let dimension = pick("dimension", self.dimension, dimension, 2..=10)?;
                let obstacles = pick("obstacles", self.obstacles, obstacles, 1..=1000)?;
                (Recipe::Cluttered { dimension, obstacles }, self.agents.and(Some("agents")))
            }
            Recipe::Mobile { agents, obstacles } => {
                let agents = pick("agents", self.agents, agents, 2..=20)?;
                let obstacles = pick("obstacles", self.obstacles, obstacles, 0..=30)?;
                (Recipe::Mobile { agents, obstacles }, self.dimension.and(Some("dimension")))
            }
            Recipe::Arms { agents, obstacles } => {
                let agents = pick("agents", self.agents, agents, 2..=100)?;
                let obstacles = pick("obstacles", self.obstacles, obstacles, 0..=100)?;
                (Recipe::Arms { agents, obstacles }, self.dimension.and(Some("dimension")))
            }
            Recipe::Warehouse { agents, obstacles } => {
                let count = pick("agents", self.agents, agents, 1..=200)?;
                let (usual, fewest) =
                    ((obstacles * count).div_ceil(agents), count.div_ceil(warehouse::CARTS_PER_SHELF));
                let obstacles = pick("obstacles", self.obstacles, usual, fewest..=1000)?;
                (Recipe::Warehouse { agents: count, obstacles }, self.dimension.and(Some("dimension")))
            }
        };
        foreign.map_or(Ok(recipe), |name| Err(Error::at(name, format!("is not a parameter of {family}"))))
    }

    /// The command that makes the scene again.
    fn command(&self) -> String {
        let options = [("dimension", self.dimension), ("obstacles", self.obstacles), ("agents", self.agents)];
        let given = options.into_iter().filter_map(|(name, value)| Some(format!(" --{name} {}", value?)));
        format!("strrt scenario {} --seed {}{}", self.family, self.seed, given.collect::<String>())
    }
}

fn draw(recipe: Recipe, dice: &mut Dice, folder: &Path) -> Result<Draft> {
    let (lay_out, agents, obstacles): (fn(&mut Dice, _, _) -> _, _, _) = match recipe {
        Recipe::Narrow { dimension, obstacles } => {
            return balls::first_solvable(dice, |dice| balls::narrow(dice, dimension, obstacles));
        }
        Recipe::Cluttered { dimension, obstacles } => {
            return balls::first_solvable(dice, |dice| balls::cluttered(dice, dimension, obstacles));
        }
        Recipe::Warehouse { agents, obstacles } => return Ok(warehouse::draw(dice, agents, obstacles)),
        Recipe::Mobile { agents, obstacles } => (layouts::mobile, agents, obstacles),
        Recipe::Arms { agents, obstacles } => (layouts::arms, agents, obstacles),
    };
    for _ in 0..LAYOUTS {
        let layout = lay_out(dice, agents, obstacles);
        if let Some(draft) = agents::plan_in_order(dice, layout, folder)? {
            return Ok(draft);
        }
    }
    Err(Error::new(format!(
        "none of {LAYOUTS} layouts had room for every agent; ask for fewer agents or obstacles"
    )))
}

impl GeneratedScene {
    /// The scene, ready to plan.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// A valid plan for it, though not the best.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The text of the scene file.
    pub fn json(&self) -> &str {
        &self.text
    }

    /// The robot files that go with that text, as paths from the scene's folder; none for balls.
    pub fn files(&self) -> impl ExactSizeIterator<Item = &Path> {
        self.bundle.iter().map(|(name, _)| Path::new(name))
    }

    /// Writes the scene file, and beside it those of [`GeneratedScene::files`] that are not there.
    /// If one is there with other contents, it fails and writes nothing.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        let file = OutputFile::new(path)?;
        if !self.bundle.is_empty() && path.exists() && !file.replaces(path) {
            let why = "is not a regular file, so the robot files cannot be put beside it";
            return Err(Error::new(why).in_file(Some(path)));
        }
        bundle::unpack(self.bundle, path.parent().unwrap_or(Path::new("")))?;
        file.write(&self.text)
    }
}
