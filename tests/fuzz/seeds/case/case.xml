<?xml version="1.0" encoding="UTF-8"?>
<!-- Every element &amp; attribute. -->
<case version="1">
  <model file="cube.ts"/>
  <mesh size="0.5" order="2" crack="F1 'F 2'" void="1,2,3"/>
  <material region="*" young="100 MPa" poisson="0.3" unit-weight="27 kN/m3"/>
  <material region="salt" name="halite" young="3e10" poisson="0.25" density="2.2 g/cm3"/>
  <support on="xmin xmax" fix="x"/>
  <support on="zmin" fix="x y z"/>
  <gravity value="9.8"/>
  <pressure on="cavern" value="10 MPa"/>
  <force at="0,0,5" x="1 kN" z="-2"/>
</case>
