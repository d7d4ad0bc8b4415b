# yaml-language-server: $schema=../../docs/scene.schema.json
version: 1
description: A Panda on a planar base carries a rod round a pillar and past a trolley, to a point above a bench.
clearance: 0.01
robots:
  - name: panda
    urdf: ../robots/panda/panda.urdf
    srdf: ../robots/panda/panda.srdf
    joint_limits: ../robots/panda/joint_limits.yaml
    base: {position: [0, 0, 0.3]}
    planar_base: {lower: [-1, -2], upper: [4, 2], max_velocity: [1, 1, 1.5], max_acceleration: [1.5, 1.5, 3]}
    group: arm
    locked: {panda_finger_joint1: 0.015}
    payloads:
      - {name: chassis, link: panda_link0, shape: {type: cylinder, radius: 0.25, length: 0.28}, position: [0, 0, -0.15]}
      - {name: rod, link: panda_hand_tcp, shape: {type: capsule, radius: 0.015, length: 0.6}, rpy: [0, 1.5708, 0]}
    start_state: ready
    start: [0, 0, 0]
    goal:
      pose: {link: panda_hand_tcp, position: [3.6, 0, 0.85], position_tolerance: 0.01}
obstacles:
  - {name: pillar, shape: {type: cylinder, radius: 0.2, length: 2}, position: [1.5, 0, 1]}
  - {name: bench, shape: {type: box, size: [0.6, 1.6, 0.7]}, position: [3.8, 0, 0.35]}
  - name: trolley
    shape: {type: box, size: [0.5, 0.8, 1]}
    motion: {times: [0, 6], positions: [[2.4, -2.5, 0.5], [2.4, 2.5, 0.5]]}
