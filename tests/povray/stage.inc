// The camera, lights and floor that every TOML twin repeats.
global_settings { assumed_gamma 1 ambient_light 0.1 max_trace_level 40 adc_bailout 0.0005 }
background { rgb <0.2, 0.3, 0.5> }

// A negative `right` makes the space right-handed.
#declare Tall = 2 * tan(radians(20));
camera { location <1, 5, 8> direction z up y * Tall right -x * Tall * 4 / 3 look_at <0, 0.7, 0> }

light_source { <5, 8, 6> rgb 0.7 }
light_source { <-6, 5, 2> rgb <0.4, 0.3, 0.2> }

#macro Matte(Tint) texture { pigment { rgb Tint } finish { ambient 1 diffuse 1 } } #end
#macro Shiny(Tint)
    texture { pigment { rgb Tint } finish { ambient 1 diffuse 1 specular 0.5 roughness 1 / 40 } }
#end

plane {
    y, -0.25
    pigment { checker rgb 0.8 rgb 0.3 }
    finish { ambient 1 diffuse 1 }
}
