<?xml version="1.0"?>
<!-- A warehouse cart on two driven wheels, with a tote on top. Its x axis points forwards. -->
<robot name="cart">
  <link name="chassis">
    <collision><origin xyz="0 0 0.15"/><geometry><box size="0.7 0.5 0.24"/></geometry></collision>
    <collision><origin xyz="-0.1 0 0.37"/><geometry><box size="0.4 0.4 0.2"/></geometry></collision>
  </link>
</robot>
