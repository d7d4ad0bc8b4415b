# yaml-language-server: $schema=../../docs/scene.schema.json
version: 1
description: A disc crosses an aisle between a forklift, whose route is a CSV file, and a gate that opens late.
clearance: 0.05
robots:
  - name: cart
    ball: {radius: 0.3, lower: [0, -2], upper: [8, 2]}
    max_speed: 1.5
    start: [0.5, 0]
    goal:
      region: {lower: [7, -0.5], upper: [8, 0.5]}
obstacles:
  - name: forklift
    shape: {type: box, size: [1, 1.6]}
    motion: {file: forklift.csv}
  - name: gate
    shape: {type: box, size: [0.1, 5]}
    position: [6, 0]
    active: [[null, 4]]
