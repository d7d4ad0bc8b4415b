# yaml-language-server: $schema=../../docs/scene.schema.json
version: 1
description: A cart that is already under way replans round a walker, within its acceleration limit.
robots:
  - name: cart
    ball: {radius: 0.3, lower: [0, -2], upper: [8, 2]}
    max_velocity: 1.5
    max_acceleration: 1
    start: [0.5, 0]
    start_velocity: [1.2, 0]
    goal: {configurations: [[7, 0]]}
obstacles:
  - name: walker
    shape: {type: sphere, radius: 0.4}
    motion: {times: [0, 4], positions: [[3.5, -2], [3.5, 2]], velocities: [[0, 0], [0, 0]]}
