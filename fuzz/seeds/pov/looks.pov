#include "finish.inc"
global_settings { assumed_gamma 2 radiosity { count 5 } photons { spacing 1 } }
camera { fisheye location -z angle 100 normal { bumps 1 } }
#declare Map = texture_map { [0 pigment { rgb 1 }] [1 finish { Dull irid { 1 } }] }
#declare Wood = texture { pigment { wood turbulence 0.1 color_map { [0 1 color rgb 0 color rgb 1] } } }
#declare Glass = material { texture { Wood } texture { bozo texture_map { Map } } interior { ior 2 media {} } scale 2 }
light_group { light_source { 1, 1 cylinder area_light x, y, 2, 2 } sphere { 0, 1 material { Glass } } }
box { 0, 1 texture { material_map { png "image.png" texture { Wood } } } normal { ripples 0.2 scale 3 } }
sky_sphere { pigment { rgb 1 } pigment { image_map { "image.png" filter all 0.5 } } }
#declare Word = text { ttf "a.ttf" "a" 1, 0 }
