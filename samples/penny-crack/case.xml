<?xml version="1.0" encoding="UTF-8"?>
<!-- A pressurised penny-shaped crack. make_sample.py writes model.ts and the strips, and grow.txt grows the crack. -->
<case version="1">
  <model file="model.ts"/>
  <mesh crack="penny" order="2"/>
  <material region="*" young="20 GPa" poisson="0.25"/>
  <support on="xmin xmax" fix="x"/>
  <support on="ymin ymax" fix="y"/>
  <support on="zmin" fix="z"/>
  <pressure on="penny" value="5 MPa"/>
</case>
