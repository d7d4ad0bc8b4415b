# yaml-language-server: $schema=../../docs/scene.schema.json
version: 1
description: A Panda swings across a table while a second one reaches through its way.
clearance: 0.01
robots:
  - name: panda
    urdf: ../robots/panda/panda.urdf
    srdf: ../robots/panda/panda.srdf
    locked: {panda_finger_joint1: 0.04}
    start: [-1.2, 0.5, 0, -1.7, 0, 2.2, 0.785]
    goal:
      configurations:
        - [1.2, 0.5, 0, -1.7, 0, 2.2, 0.785]
  - name: neighbour
    urdf: ../robots/panda/panda.urdf
    srdf: ../robots/panda/panda.srdf
    base: {position: [1.1, 0, 0], rpy: [0, 0, 3.1416]}
    locked: {panda_finger_joint1: 0.04}
    trajectory:
      times: [0, 0.5, 2.5, 3.5]
      positions:
        - [0.3, 0, 0, -1.6, 0, 1.8, 0.785]
        - [0.1, 0.6, 0, -1.1, 0, 1.9, 0.785]
        - [-0.2, 0.6, 0, -1.3, 0, 1.9, 0.785]
        - [0, -0.785, 0, -2.356, 0, 1.571, 0.785]
obstacles:
  - {name: table, shape: {type: box, size: [2.4, 1.8, 0.1]}, position: [0.55, 0, -0.05]}
