# yaml-language-server: $schema=../../docs/scene.schema.json
version: 1
description: >-
  A Panda lets a carton pass, follows a part on the belt while its fingers close, and puts it on a tray.
  It may grasp the part either way round.
clearance: 0.01
robots:
  - name: panda
    urdf: ../robots/panda/panda.urdf
    srdf: ../robots/panda/panda.srdf
    joint_limits: ../robots/panda/joint_limits.yaml
    group: arm
    locked: {panda_finger_joint1: 0.04}
    start_state: ready
    goals:
      - name: pick
        poses:
          - {link: panda_hand_tcp, on: part, position: [0, 0, 0.01], rpy: [3.1416, 0, 0]}
          - {link: panda_hand_tcp, on: part, position: [0, 0, 0.01], rpy: [3.1416, 0, 1.5708]}
        approach: [0, 0, 0.1]
        dwell: 0.3
        attach: part
        retreat: [0, 0, 0.1]
      - name: place
        pose: {link: panda_hand_tcp, on: tray, position: [0, 0, 0.05], rpy: [3.1416, 0, 0], free_axis: z}
        approach: [0, 0, 0.1]
        dwell: 0.3
        release: part
        retreat: [0, 0, 0.1]
      - {state: ready}
obstacles:
  - {name: belt, shape: {type: box, size: [0.3, 3, 0.1]}, position: [0.5, 0, 0.05]}
  - {name: tray, shape: {type: box, size: [0.25, 0.25, 0.02]}, position: [0.05, 0.5, 0.09]}
  - name: part
    shape: {type: box, size: [0.04, 0.04, 0.06]}
    motion: {times: [0, 8], positions: [[0.5, -1.2, 0.13], [0.5, 1.2, 0.13]]}
  - name: carton
    shape: {type: box, size: [0.2, 0.2, 0.25]}
    motion: {times: [0, 7], positions: [[0.5, -0.7, 0.225], [0.5, 1.4, 0.225]]}
