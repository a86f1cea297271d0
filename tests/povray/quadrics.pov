#version 3.7;
#include "stage.inc"

quadric {
    <1, 3, 2>, <1, -0.5, 0.8>, <0.2, 0, -0.3>, -1
    Shiny(<0.8, 0.3, 0.1>)
    translate <-2, 0.6, 2>
}

intersection {
    quadric { <2, 0, 2>, 0, <0, -1, 0>, 0 }
    plane { y, 2 }
    Shiny(<0.2, 0.3, 0.8>)
    translate <-2, 0, -1.5>
}

intersection {
    quadric { <1, -0.5, 1>, 0, 0, -0.2 }
    sphere { 0, 1.5 }
    Shiny(<0.2, 0.7, 0.3>)
    translate <1.5, 1.2, -1.5>
}

intersection {
    quadric { <0.6, 0, -0.6>, 0, <0, 1, 0>, 0 }
    box { <-1, -0.9, -1>, 1 }
    Matte(<0.8, 0.7, 0.2>)
    translate <1.5, 0.8, 2>
}
