<?xml version="1.0" encoding="UTF-8"?>
<!-- A cube with an inclined cylindrical void, squeezed from above. make_sample.py writes model.ts. -->
<case version="1">
  <model file="model.ts"/>
  <mesh void="cylinder" size="1.2 m" order="2"/>
  <refine surface="cylinder" size="0.4 m" radius="0.8 m"/>
  <material region="*" young="20 GPa" poisson="0.25" density="2500"/>
  <support on="xmin xmax" fix="x"/>
  <support on="ymin ymax" fix="y"/>
  <support on="zmin" fix="z"/>
  <pressure on="zmax" value="10 MPa"/>
  <gravity/>
</case>
