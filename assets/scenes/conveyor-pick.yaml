# yaml-language-server: $schema=../../docs/scene.schema.json
version: 1
description: A Panda puts its open fingers around a part as soon as the belt has brought it into reach.
clearance: 0.002
robots:
  - name: panda
    urdf: ../robots/panda/panda.urdf
    srdf: ../robots/panda/panda.srdf
    joint_limits: ../robots/panda/joint_limits.yaml
    group: arm
    locked: {panda_finger_joint1: 0.04}
    start_state: ready
    goal:
      pose: {link: panda_hand_tcp, on: part, position: [0, 0, 0.01], rpy: [3.14159, 0, 0]}
      hold: false
obstacles:
  - {name: belt, shape: {type: box, size: [0.3, 3, 0.1]}, position: [0.5, 0, 0.05]}
  - name: part
    shape: {type: box, size: [0.04, 0.04, 0.06]}
    motion: {times: [0, 8], positions: [[0.5, -1.2, 0.13], [0.5, 1.2, 0.13]]}
  - name: carton
    shape: {type: box, size: [0.2, 0.2, 0.25]}
    motion: {times: [0, 6], positions: [[0.5, -0.7, 0.225], [0.5, 1.1, 0.225]]}
allowed_contacts:
  - [panda/panda_leftfinger, part]
  - [panda/panda_rightfinger, part]
