#version 3.7;
#include "stage.inc"

box {
    -1, 1
    Matte(<0.8, 0.2, 0.2>)
    scale <1, 0.3, 0.6> rotate <30, 50, 20> translate <-2.5, 1, 1>
}

sphere {
    0, 1
    pigment { rgb <0.1, 0.2, 0.5> }
    finish { ambient 1 diffuse 1 phong 0.6 phong_size 20 reflection 0.4 }
    matrix <1, 0.2, 0, 0.6, 1.2, 0, 0, 0.3, 0.7, 0, 1.2, -1>
}

cone {
    <0.5, 0, 0>, 0.7, <1, 1.5, 0.5>, 0
    Shiny(<0.2, 0.7, 0.3>)
    translate -3 * x scale <-1, 1.3, 1> rotate 15 * y
}

torus {
    0.8, 0.25 sturm
    Shiny(<0.8, 0.7, 0.2>)
    rotate 40 * x scale <1.4, 0.8, 1> translate <0.5, 0.6, 2.3>
}
