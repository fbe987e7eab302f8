<?xml version="1.0" encoding="UTF-8"?>
<!-- A salt basin under its own weight. `make demo` writes basin.ml with make_model.py, and runs this case. -->
<case version="1">
  <model file="basin.ml"/>
  <mesh order="2"/>
  <material region="basement" young="60 GPa" poisson="0.25" density="2750"/>
  <material region="salt" young="30 GPa" poisson="0.45" density="2160"/>
  <material region="carbonate_footwall carbonate_hanging_wall" young="40 GPa" poisson="0.28" density="2600"/>
  <material region="sandstone_footwall sandstone_hanging_wall" young="18 GPa" poisson="0.22" density="2350"/>
  <material region="shale_footwall shale_hanging_wall" young="8 GPa" poisson="0.35" density="2400"/>
  <material region="overburden_footwall overburden_hanging_wall" young="3 GPa" poisson="0.33" density="2100"/>
  <support on="west east" fix="x"/>
  <support on="south north" fix="y"/>
  <support on="base" fix="z"/>
  <gravity/>
</case>
