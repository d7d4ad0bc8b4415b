# yaml-language-server: $schema=../../docs/scene.schema.json
version: 1
description: Three carts with differential drives change places between two shelves. One may not reverse.
clearance: 0.03
robots:
  - name: east
    urdf: ../robots/cart/cart.urdf
    planar_base: {lower: [-4, -3], upper: [4, 3], drive: differential, max_velocity: [1.2, 1.5], max_acceleration: [1, 3]}
    start: [-3, 0, 0]
    goal: {configurations: [[3, 0, 0]]}
  - name: west
    urdf: ../robots/cart/cart.urdf
    planar_base: {lower: [-4, -3], upper: [4, 3], drive: differential, max_velocity: [1.2, 1.5], max_acceleration: [1, 3]}
    start: [3, 0, 3.1416]
    goal: {configurations: [[-3, 0, 3.1416]]}
  - name: north
    urdf: ../robots/cart/cart.urdf
    planar_base:
      {lower: [-4, -3], upper: [4, 3], drive: differential, reverse: false, max_velocity: [1.2, 1.5], max_acceleration: [1, 3]}
    start: [0, -2.4, 0]
    goal: {configurations: [[0, 2.4, 0]]}
obstacles:
  - {name: shelf1, shape: {type: box, size: [4, 0.8, 2]}, position: [0, -1.3, 1]}
  - {name: shelf2, shape: {type: box, size: [4, 0.8, 2]}, position: [0, 1.3, 1]}
