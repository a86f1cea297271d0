#version 3.7;
#include "stage.inc"

#macro Clear(Share, Index)
    pigment { rgbt <0, 0, 0, Share> }
    finish { ambient 0 diffuse 0 }
    interior { ior Index }
#end

sphere { <-2.3, 1, 0.5>, 1.1 Clear(0.8, 1.33) }
sphere { <-2.2, 1.1, 0.5>, 0.5 Clear(1, 1.5) }
box { -0.8, 0.8 Clear(1, 1.5) rotate 35 * y translate <0.3, 0.7, -1> }

intersection {
    sphere { 1.7 * z, 2 }
    sphere { -1.7 * z, 2 }
    Clear(1, 1.5)
    rotate -30 * x translate <2.5, 1, 1>
}

merge { sphere { <-0.3, 0.5, 2.5>, 0.6 } sphere { <0.4, 0.5, 2.5>, 0.6 } Clear(1, 1.5) }
