# yaml-language-server: $schema=../../docs/scene.schema.json
version: 1
description: A rover crosses an office, given as a map of ROS's map server, while someone walks down the corridor.
clearance: 0.02
robots:
  - name: rover
    urdf: ../robots/rover/rover.urdf
    start: [-2.5, -2.5, 0, 0, 0, 0, 0, 0]
    goal: {configurations: [[2.5, 2.5, 0, 0, 0, 0, 0, 0]]}
obstacles:
  - {name: walls, shape: {type: map, file: ../maps/office.yaml, height: 2}}
  - name: person
    shape: {type: cylinder, radius: 0.25, length: 1.8}
    motion: {times: [2, 9], positions: [[-3.2, 0, 0.9], [3.2, 0, 0.9]]}
