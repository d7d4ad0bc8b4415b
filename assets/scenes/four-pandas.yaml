# yaml-language-server: $schema=../../docs/scene.schema.json
version: 1
description: >-
  Four Pandas share one fixture in the middle of a table. South and west each pick a part from the
  table and place it there; north and east take those parts away to their bins.
clearance: 0.01
robots:
  - name: south
    <<: &panda
      urdf: ../robots/panda/panda.urdf
      srdf: ../robots/panda/panda.srdf
      joint_limits: ../robots/panda/joint_limits.yaml
      group: arm
      locked: {panda_finger_joint1: 0.04}
      start_state: ready
    base: {position: [0, -0.6, 0], rpy: [0, 0, 1.5708]}
    goals:
      - name: pick
        pose: {link: panda_hand_tcp, on: a, position: [0, 0, 0.01], rpy: [3.1416, 0, 0]}
        <<: &lines {approach: [0, 0, 0.08], dwell: 0.3, retreat: [0, 0, 0.08]}
        attach: a
      - name: place
        pose: {link: panda_hand_tcp, position: [0, 0, 0.14], rpy: [3.1416, 0, 1.5708]}
        <<: *lines
        release: a
      - {state: ready}
  - name: north
    <<: *panda
    base: {position: [0, 0.6, 0], rpy: [0, 0, -1.5708]}
    goals:
      - name: pick
        pose: {link: panda_hand_tcp, position: [0, 0, 0.14], rpy: [3.1416, 0, -1.5708]}
        <<: *lines
        attach: a
        after: [south/place]
      - name: place
        pose: {link: panda_hand_tcp, position: [-0.45, 0.7, 0.14], rpy: [3.1416, 0, 3.1416]}
        <<: *lines
        release: a
      - {state: ready}
  - name: west
    <<: *panda
    base: {position: [-0.6, 0, 0]}
    goals:
      - name: pick
        pose: {link: panda_hand_tcp, on: b, position: [0, 0, 0.01], rpy: [3.1416, 0, -1.5708]}
        <<: *lines
        attach: b
      - name: place
        pose: {link: panda_hand_tcp, position: [0, 0, 0.14], rpy: [3.1416, 0, 0]}
        <<: *lines
        release: b
        after: [north/pick]
      - {state: ready}
  - name: east
    <<: *panda
    base: {position: [0.6, 0, 0], rpy: [0, 0, 3.1416]}
    goals:
      - name: pick
        pose: {link: panda_hand_tcp, position: [0, 0, 0.14], rpy: [3.1416, 0, 3.1416]}
        <<: *lines
        attach: b
        after: [west/place]
      - name: place
        pose: {link: panda_hand_tcp, position: [0.7, 0.45, 0.14], rpy: [3.1416, 0, 1.5708]}
        <<: *lines
        release: b
      - {state: ready}
obstacles:
  - {name: table, shape: {type: box, size: [2, 2, 0.1]}, position: [0, 0, -0.05]}
  - {name: fixture, shape: {type: box, size: [0.15, 0.15, 0.1]}, position: [0, 0, 0.05]}
  - {name: north-bin, shape: {type: box, size: [0.25, 0.25, 0.1]}, position: [-0.45, 0.7, 0.05]}
  - {name: east-bin, shape: {type: box, size: [0.25, 0.25, 0.1]}, position: [0.7, 0.45, 0.05]}
  - {name: a, shape: {type: box, size: [0.04, 0.04, 0.06]}, position: [0.45, -0.7, 0.03]}
  - {name: b, shape: {type: box, size: [0.04, 0.04, 0.06]}, position: [-0.7, -0.45, 0.03]}
