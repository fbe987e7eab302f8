<?xml version="1.0" encoding="UTF-8"?>
<!-- A 5 m cube under its own weight, on rollers. Its top settles by 2.50714 mm. At its base stress_zz is -135 kPa,
     and stress_xx and stress_yy are 3/7 of that. -->
<case version="1">
  <model file="cube.ts"/>
  <mesh size="0.5" order="2"/>
  <material region="*" young="100 MPa" poisson="0.3" unit-weight="27 kN/m3"/>
  <support on="xmin xmax" fix="x"/>
  <support on="ymin ymax" fix="y"/>
  <support on="zmin" fix="z"/>
  <gravity/>
</case>
