//! Small robots and shapes whose answers are known.

use crate::{Mesh, Payload, Robot, RobotModel, Shape, World};

pub fn boom() -> Robot {
    let urdf = r#"<robot name="crane"><link name="mast"/>
        <link name="boom"><collision><origin xyz="0.5 0 0"/><geometry><box size="1 0.02 0.02"/></geometry></collision></link>
        <joint name="slew" type="continuous"><parent link="mast"/><child link="boom"/><axis xyz="0 0 1"/></joint></robot>"#;
    Robot::builder("crane", &RobotModel::from_urdf_str(urdf).unwrap()).build().unwrap()
}

pub fn world_of(obstacle: crate::ObstacleBuilder) -> World {
    let mut world = World::new();
    world.add_obstacle(obstacle.build().unwrap());
    world
}

/// Three slides along x, y and z, and an empty link `tool` on them.
pub fn gantry() -> Robot {
    let joint = |parent: &str, child: &str, axis: &str| {
        format!(
            "<link name='{child}'/><joint name='{child}' type='prismatic'><parent link='{parent}'/>
             <child link='{child}'/><axis xyz='{axis}'/><limit lower='-1e6' upper='1e6' velocity='1' effort='1'/></joint>"
        )
    };
    let joints = joint("floor", "x", "1 0 0") + &joint("x", "y", "0 1 0") + &joint("y", "tool", "0 0 1");
    let model = RobotModel::from_urdf_str(&format!("<robot name='g'><link name='floor'/>{joints}</robot>"));
    Robot::builder("gantry", &model.unwrap()).build().unwrap()
}

pub fn gantry_with(shape: Shape) -> Robot {
    gantry().carrying(Payload::new("part", "tool", shape)).unwrap()
}

/// The surface of the cubes of side `side` at these cells of a grid.
pub fn blocks(side: f64, cells: &[[i32; 3]]) -> Mesh {
    let (mut vertices, mut triangles) = (Vec::new(), Vec::new());
    for (cell, axis, up) in cells.iter().flat_map(|c| (0..6).map(move |face| (c, face / 2, face % 2 == 1))) {
        let mut neighbour = *cell;
        neighbour[axis] += if up { 1 } else { -1 };
        if cells.contains(&neighbour) {
            continue;
        }
        let first = vertices.len() as u32;
        vertices.extend([(0, 0), (1, 0), (1, 1), (0, 1)].map(|(u, v)| {
            let mut corner = *cell;
            corner[axis] += i32::from(up);
            corner[(axis + 1) % 3] += if up { u } else { v };
            corner[(axis + 2) % 3] += if up { v } else { u };
            corner.map(|k| (f64::from(k) - 0.5) * side)
        }));
        triangles.extend([[0, 1, 2], [0, 2, 3]].map(|triangle| triangle.map(|i| first + i)));
    }
    Mesh::new(&vertices, &triangles).unwrap()
}
