// The interior that Open Babel gives to transparent molecules.

// Naming a version changes the gamma of a scene that names none, as with POV-Ray's own file.
#version version;

#declare I_Glass = interior { ior 1.5 }
