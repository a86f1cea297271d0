// The named finishes.

// Naming a version changes the gamma of a scene that names none, as with POV-Ray's own file.
#version version;

#declare Luminous = finish { diffuse 0 ambient 1 }
#declare Mirror = finish { diffuse 0 ambient 0 reflection 1 }

#declare Dull = finish { roughness 0.15 specular 0.5 }
#declare Shiny = finish { roughness 1e-3 specular 1 }
#declare Glossy = finish { Shiny roughness 1e-4 reflection 0.13 }

#declare Phong_Dull = finish { phong_size 1 phong 0.5 }
#declare Phong_Shiny = finish { phong_size 200 phong 1 }
#declare Phong_Glossy = finish { Phong_Shiny phong_size 300 reflection 0.13 }
