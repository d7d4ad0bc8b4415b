<?xml version="1.0"?>
<!-- The Franka Emika Panda with its hand: kinematics, limits and collision geometry. See README.md. -->
<robot name="panda">
  <link name="panda_link0">
    <collision><geometry><mesh filename="meshes/link0.stl"/></geometry></collision>
  </link>
  <link name="panda_link1">
    <collision><geometry><mesh filename="meshes/link1.stl"/></geometry></collision>
  </link>
  <link name="panda_link2">
    <collision><geometry><mesh filename="meshes/link2.stl"/></geometry></collision>
  </link>
  <link name="panda_link3">
    <collision><geometry><mesh filename="meshes/link3.stl"/></geometry></collision>
  </link>
  <link name="panda_link4">
    <collision><geometry><mesh filename="meshes/link4.stl"/></geometry></collision>
  </link>
  <link name="panda_link5">
    <collision><geometry><mesh filename="meshes/link5.stl"/></geometry></collision>
  </link>
  <link name="panda_link6">
    <collision><geometry><mesh filename="meshes/link6.stl"/></geometry></collision>
  </link>
  <link name="panda_link7">
    <collision><geometry><mesh filename="meshes/link7.stl"/></geometry></collision>
  </link>
  <link name="panda_link8"/>
  <link name="panda_hand">
    <collision><geometry><mesh filename="meshes/hand.stl"/></geometry></collision>
  </link>
  <link name="panda_hand_tcp"/>
  <link name="panda_leftfinger">
    <collision>
      <origin xyz="0 0.0185 0.011"/><geometry><box size="0.022 0.015 0.02"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 0.0068 0.0022"/><geometry><box size="0.022 0.0088 0.0038"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 0.0159 0.02835" rpy="0.5235987755982988 0 0"/><geometry><box size="0.0175 0.007 0.0235"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 0.00758 0.04525"/><geometry><box size="0.0175 0.0152 0.0185"/></geometry>
    </collision>
  </link>
  <link name="panda_rightfinger">
    <collision>
      <origin xyz="0 -0.0185 0.011"/><geometry><box size="0.022 0.015 0.02"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 -0.0068 0.0022"/><geometry><box size="0.022 0.0088 0.0038"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 -0.0159 0.02835" rpy="-0.5235987755982988 0 0"/><geometry><box size="0.0175 0.007 0.0235"/></geometry>
    </collision>
    <collision>
      <origin xyz="0 -0.00758 0.04525"/><geometry><box size="0.0175 0.0152 0.0185"/></geometry>
    </collision>
  </link>

  <joint name="panda_joint1" type="revolute">
    <parent link="panda_link0"/><child link="panda_link1"/>
    <origin xyz="0 0 0.333"/><axis xyz="0 0 1"/>
    <limit lower="-2.8973" upper="2.8973" velocity="2.175" effort="87"/>
  </joint>
  <joint name="panda_joint2" type="revolute">
    <parent link="panda_link1"/><child link="panda_link2"/>
    <origin xyz="0 0 0" rpy="-1.5707963267948966 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-1.7628" upper="1.7628" velocity="2.175" effort="87"/>
  </joint>
  <joint name="panda_joint3" type="revolute">
    <parent link="panda_link2"/><child link="panda_link3"/>
    <origin xyz="0 -0.316 0" rpy="1.5707963267948966 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-2.8973" upper="2.8973" velocity="2.175" effort="87"/>
  </joint>
  <joint name="panda_joint4" type="revolute">
    <parent link="panda_link3"/><child link="panda_link4"/>
    <origin xyz="0.0825 0 0" rpy="1.5707963267948966 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-3.0718" upper="-0.0698" velocity="2.175" effort="87"/>
  </joint>
  <joint name="panda_joint5" type="revolute">
    <parent link="panda_link4"/><child link="panda_link5"/>
    <origin xyz="-0.0825 0.384 0" rpy="-1.5707963267948966 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-2.8973" upper="2.8973" velocity="2.61" effort="12"/>
  </joint>
  <joint name="panda_joint6" type="revolute">
    <parent link="panda_link5"/><child link="panda_link6"/>
    <origin xyz="0 0 0" rpy="1.5707963267948966 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-0.0175" upper="3.7525" velocity="2.61" effort="12"/>
  </joint>
  <joint name="panda_joint7" type="revolute">
    <parent link="panda_link6"/><child link="panda_link7"/>
    <origin xyz="0.088 0 0" rpy="1.5707963267948966 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-2.8973" upper="2.8973" velocity="2.61" effort="12"/>
  </joint>
  <joint name="panda_joint8" type="fixed">
    <parent link="panda_link7"/><child link="panda_link8"/>
    <origin xyz="0 0 0.107"/>
  </joint>
  <joint name="panda_hand_joint" type="fixed">
    <parent link="panda_link8"/><child link="panda_hand"/>
    <origin rpy="0 0 -0.7853981633974483"/>
  </joint>
  <joint name="panda_hand_tcp_joint" type="fixed">
    <parent link="panda_hand"/><child link="panda_hand_tcp"/>
    <origin xyz="0 0 0.1034"/>
  </joint>
  <joint name="panda_finger_joint1" type="prismatic">
    <parent link="panda_hand"/><child link="panda_leftfinger"/>
    <origin xyz="0 0 0.0584"/><axis xyz="0 1 0"/>
    <limit lower="0" upper="0.04" velocity="0.2" effort="100"/>
  </joint>
  <joint name="panda_finger_joint2" type="prismatic">
    <parent link="panda_hand"/><child link="panda_rightfinger"/>
    <origin xyz="0 0 0.0584"/><axis xyz="0 -1 0"/>
    <limit lower="0" upper="0.04" velocity="0.2" effort="100"/>
    <mimic joint="panda_finger_joint1"/>
  </joint>
</robot>
