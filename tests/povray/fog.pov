#version 3.7;
#include "stage.inc"

fog { rgb <0.6, 0.65, 0.7> distance 14 }

sphere { <1.5, 1, 1>, 1.2 pigment { rgb 0.1 } finish { ambient 1 diffuse 1 reflection 0.8 } }
cylinder { <-2, -1, 2>, <-2, 2, 2>, 0.4 Matte(<0.8, 0.2, 0.2>) }
cylinder { <-2, -1, -6>, <-2, 2, -6>, 0.4 Matte(<0.8, 0.2, 0.2>) }
