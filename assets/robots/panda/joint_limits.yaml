# In MoveIt's form. The accelerations are gentle example values, not the maker's limits.
joint_limits:
  panda_joint1: {has_acceleration_limits: true, max_acceleration: 8}
  panda_joint2: {has_acceleration_limits: true, max_acceleration: 5}
  panda_joint3: {has_acceleration_limits: true, max_acceleration: 8}
  panda_joint4: {has_acceleration_limits: true, max_acceleration: 8}
  panda_joint5: {has_acceleration_limits: true, max_acceleration: 10}
  panda_joint6: {has_acceleration_limits: true, max_acceleration: 10}
  panda_joint7: {has_acceleration_limits: true, max_acceleration: 10}
