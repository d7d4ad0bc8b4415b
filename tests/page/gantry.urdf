<?xml version="1.0"?>
<!-- One joint of each kind, with oblique axes and turned origins. -->
<robot name="gantry">
  <link name="foot"><collision><geometry><box size="0.3 0.3 0.1"/></geometry></collision></link>
  <link name="slide"><collision><origin xyz="0 0 0.1" rpy="0.3 0 0"/><geometry><sphere radius="0.05"/></geometry></collision></link>
  <link name="wheel"><collision><geometry><cylinder radius="0.08" length="0.03"/></geometry></collision></link>
  <link name="echo"><collision><geometry><box size="0.1 0.02 0.02"/></geometry></collision></link>
  <link name="held"><collision><geometry><box size="0.02 0.1 0.02"/></geometry></collision></link>
  <joint name="up" type="prismatic">
    <parent link="foot"/><child link="slide"/><origin xyz="0 0 0.2" rpy="0.1 0.2 0.3"/><axis xyz="0 0.6 0.8"/>
    <limit lower="0.1" upper="1" velocity="1" effort="1"/>
  </joint>
  <joint name="spin" type="continuous">
    <parent link="slide"/><child link="wheel"/><origin xyz="0.2 0 0.1" rpy="1 0 0"/><axis xyz="0.6 0 0.8"/>
  </joint>
  <joint name="follow" type="revolute">
    <parent link="wheel"/><child link="echo"/><origin xyz="0 0 0.2"/><axis xyz="0 1 0"/>
    <limit lower="-9" upper="9" velocity="9" effort="1"/><mimic joint="up" multiplier="-2" offset="0.3"/>
  </joint>
  <joint name="lock" type="revolute">
    <parent link="echo"/><child link="held"/><origin xyz="0.2 0 0"/><axis xyz="1 0 0"/>
    <limit lower="-1" upper="1" velocity="1" effort="1"/>
  </joint>
</robot>
