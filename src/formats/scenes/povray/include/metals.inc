// The colours of metals, and their finishes from the softest to the hardest.

// Naming a version changes the gamma of a scene that names none, as with POV-Ray's own file.
#version version;

#declare P_Brass1 = rgb <0.3, 0.2, 0.1>;
#declare P_Brass2 = rgb <0.5, 0.35, 0.25>;
#declare P_Brass3 = rgb <0.58, 0.42, 0.2>;
#declare P_Brass4 = rgb <0.65, 0.5, 0.25>;
#declare P_Brass5 = rgb <0.7, 0.55, 0.4>;
#declare P_Chrome1 = rgb 0.2;
#declare P_Chrome2 = rgb <0.39, 0.41, 0.43>;
#declare P_Chrome3 = rgb 0.5;
#declare P_Chrome4 = rgb 0.75;
#declare P_Chrome5 = rgb 0.95;
#declare P_Copper1 = rgb <0.4, 0.2, 0.15>;
#declare P_Copper2 = rgb <0.5, 0.25, 0.15>;
#declare P_Copper3 = rgb <0.6, 0.3, 0.15>;
#declare P_Copper4 = rgb <0.7, 0.25, 0.15>;
#declare P_Copper5 = rgb <0.65, 0.35, 0.15>;
#declare P_Gold1 = rgb <1, 0.675, 0.175>;
#declare P_Gold2 = rgb <1, 0.725, 0.275>;
#declare P_Gold3 = rgb <1, 0.775, 0.375>;
#declare P_Gold4 = rgb <1, 0.825, 0.475>;
#declare P_Gold5 = rgb <1, 0.875, 0.575>;
#declare P_Silver1 = rgb <0.94, 0.93, 0.8>;
#declare P_Silver2 = rgb <0.94, 0.93, 0.85>;
#declare P_Silver3 = rgb <0.94, 0.93, 0.9>;
#declare P_Silver4 = rgb <0.95, 0.91, 0.91>;
#declare P_Silver5 = rgb <0.91, 0.95, 0.91>;

#macro Whitted_Metal(Grade, Ambient, Highlight, Exponent, Mirrored)
  finish {
    metallic brilliance Grade + 1 diffuse (Grade + 2) / 10
    ambient Ambient specular Highlight roughness 1 / Exponent reflection Mirrored
  }
#end
#declare F_MetalA = Whitted_Metal(1, 0.35, 0.8, 20, 0.1)
#declare F_MetalB = Whitted_Metal(2, 0.3, 0.7, 60, 0.25)
#declare F_MetalC = Whitted_Metal(3, 0.25, 0.8, 80, 0.5)
#declare F_MetalD = Whitted_Metal(4, 0.15, 0.8, 100, 0.65)
#declare F_MetalE = Whitted_Metal(5, 0.1, 0.8, 120, 0.8)
