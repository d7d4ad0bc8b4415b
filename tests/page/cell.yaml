version: 1
description: Every kind of joint, motion and shape that the page draws.
robots:
  - name: panda
    urdf: ../../assets/robots/panda/panda.urdf
    srdf: ../../assets/robots/panda/panda.srdf
    base: {position: [0.1, -0.2, 0], rpy: [0, 0, 0.4]}
    locked: {panda_finger_joint1: 0.04}
    start: [-1, 0.3, 0, -2, 0, 2.3, 0.785]
    goal: {configurations: [[1, 0.3, 0, -2, 0, 2.3, 0.785]]}
  - name: gantry
    urdf: gantry.urdf
    base: {position: [-0.6, 1, 0], rpy: [0.1, 0, 2]}
    locked: {lock: 0.7}
    trajectory:
      times: [0.1, 0.7, 1.5]
      positions: [[0.2, 0], [0.6, 2], [0.4, 5]]
      velocities: [[0, 0], [0.3, 4], [0, 1]]
obstacles:
  - {name: post, shape: {type: cylinder, radius: 0.05, length: 0.4}, position: [0.62, 0.02, 0.2]}
  - {name: gate, shape: {type: capsule, radius: 0.05, length: 0.4}, position: [-0.8, -0.6, 0.3], active: [[0.5, 1]]}
  - {name: scan, shape: {type: points, radius: 0.02, points: [[0, 0, 0], [0.1, 0, 0.1]]}, position: [-0.9, -0.9, 0.1]}
  - name: tumbler
    uncertainty: {seen_at: 0.2, rate: 0.1, cap: 0.05}
    shape: {type: box, size: [0.3, 0.2, 0.1]}
    motion:
      times: [0, 0.6, 1.4]
      positions: [[1, 1, 0.5], [0.8, 1.2, 0.8], [0.4, 1.3, 0.4]]
      orientations: [[0, 0, 0, 1], [0.5, 0.2, 0.1, -0.6], [0, 1, 0.3, 0.1]]
