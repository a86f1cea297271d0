#version 3.7;
#include "stage.inc"

difference {
    intersection { box { -1, 1 } sphere { 0, 1.35 } }
    cylinder { -2 * y, 2 * y, 0.5 Matte(<0.9, 0.8, 0.1>) }
    cylinder { -2 * z, 2 * z, 0.6 }
    Shiny(<0.2, 0.3, 0.8>)
    translate <-2.3, 1, 0>
}

difference {
    merge { torus { 1, 0.4 sturm } cone { -0.5 * y, 0.8, 1.3 * y, 0.1 } }
    box { <0.1, -1, 0.1>, 2 Matte(<0.9, 0.9, 0.9>) }
    Matte(<0.8, 0.2, 0.2>)
    translate <0.6, 0.5, 1.5>
}

difference {
    sphere { 0, 1.2 }
    difference { sphere { 0, 1 } box { <-0.3, -2, -0.3>, <0.3, 2, 0.3> } }
    plane { <0, -1, -1>, 0 translate 0.3 * y }
    Matte(<0.2, 0.7, 0.3>)
    translate <2.3, 1, -1.5>
}
