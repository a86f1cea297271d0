// Prints what the language comes to. language.txt is what POV-Ray 3.7 prints.
#version 3.7;
global_settings { assumed_gamma 2.2 }
#macro Say(Label, Text) #debug concat("@ ", Label, ": ", Text, "\n") #end
#macro N(Label, Number) Say(Label, str(Number, 0, 6)) #end
#macro V(Label, Vector) Say(Label, vstr(5, Vector + 1e-9, " ", 0, 4)) #end

N("precedence", 2 + 3 * 4 - -6 / 2 * -1)
N("logic", (1 | 0 & 0) + 2 * (0 & 0 | 1) + 4 * (!0 + 1) + 16 * (2 = 2 & 3 > 1))
N("choice", (0 ? 2 : 1 >= 1 ? 3 : 4))
N("tolerance", (1 = 1 + 1e-11) + 2 * (1 != 1 + 1e-8) + 4 * ("a" < "b"))
V("whole numbers", <mod(-7, 3), div(-7, 2), int(-2.7), floor(-2.7), ceil(-2.7)>)
V("functions", <atan2(1, -2), pow(2, 0.5), log(50), ln(50), degrees(acos(0.3))>)
V("selection", <select(-1, 1, 2), select(0, 1, 2, 3), select(5, 1, 2, 3), max(1, 5, 2), min(4, -1)>)
V("bits", <bitwise_and(12, 10), bitwise_or(12, 10), bitwise_xor(12, 10), true, off>)
V("widening", <1, 2> + <1, 2, 3> * 2 + t)
V("no commas", <1 2 3>)
V("comparison", (<1, 2, 3> < <2, 2, 2>))
V("turns", vrotate(x, <10, 20, 30>) + vaxis_rotate(y, <1, 1, 1>, 40))
V("products", vcross(<1, 2, 3>, <3, 1, 2>) * vdot(x + y, <2, 3, 4>) / vlength(<3, 4, 0>) + vnormalize(2))

#declare Color = rgbt <1, 2, 3, 4>;
V("rgbt", Color) V("arithmetic", Color * 2 + 1) N("grey", Color.gray)
#declare Color = color 0.5; V("a number as a colour", Color)
#declare Color = rgb <1, 2, 3> * 2 filter 0.25; V("a channel by name", Color)
#declare Color = color red 1 transmit 0.5; V("channels alone", Color)
#declare Color = srgbf <0.5, 0.2, 1, 0.5>; V("srgb", Color)

Say("str", concat(str(3.14159, 8, 2), str(3.14159, -8, 2), str(-3.6, -8, 0), str(2.5, 0, -1)))
Say("strings", concat(substr("hello", 2, 3), strupr("a1"), strlwr("B"), chr(65), "\"\\\u0042"))
V("of strings", <strlen("a\nb"), asc("A"), val(" 12.5abc"), strcmp("a", "c"), file_exists("none")>)

#declare First = seed(0); #declare Second = seed(-42.7);
V("rand", <rand(First), rand(Second), rand(First), rand(First), rand(Second)>)

#declare Grid = array[2][3] { { 1, 2, 3 }, { 4, 5, 6 } }
#declare Copy = Grid; #declare Copy[1][0] = 9;
#declare Rows = array[2]; #declare Rows[1] = array[1] { <7, 8> } #declare Rows[1][0] = Rows[1][0] * 2;
V("arrays", <Grid[1][0], Copy[1][0], dimensions(Grid), dimension_size(Grid, 2), Rows[1][0].v>)
N("defined", defined(Rows[0]) + 2 * defined(Rows[1]) + 4 * defined(Nothing))

#macro Swap(A, B) #local Kept = A; #declare A = B; #declare B = Kept; #end
#declare P = 1; #declare Q = 2; Swap(P, Q) Swap(Grid[0][0], Grid[0][2]) Swap(P, Q + 5)
V("by reference", <P, Q, Grid[0][0], Grid[0][2], defined(Kept)>)
#macro Factorial(Of) #if (Of < 2) #local Is = 1; #else #local Is = Of * Factorial(Of - 1); #end Is #end
N("recursion", Factorial(10))
#macro Sum(A B) A + B #end
N("tokens stand in for a call", Sum(1 2) * 10)
#macro Inner() #declare Level = Level + 1; #end
#macro Outer() #local Level = 10; Inner() Level #end
#declare Level = 1; #declare Result = Outer(); V("scopes", <Level, Result>)
#undef Level #ifndef (Level) Say("undef", "gone") #end

#declare Total = 0;
#for (I, 10, 1, -3) #declare Total = Total * 100 + I; #end V("for", <Total, I>)
#while (on) #declare I = I + 1; #if (I > 3) #break #end #end N("break", I)
#for (I, 0, 4)
  #switch (I)
    #case (0) Say("switch", "0")
    #case (1) Say("switch", "falls into 1") #break
    #range (2, 3) #if (I = 2) Say("if", "2") #elseif (I = 3) Say("if", "3") #else Say("if", "no") #end #break
    #else Say("switch", "else")
  #end
#end
#declare Total = (0 #for (I, 1, 4) + I * I #end); N("directives in an expression", Total)

#declare Curve = spline { linear_spline 0, <0, 0, 0> 3, <4, 1, 1> 1, <1, 2, 0> 4, <2, 2, 2> 6, <0, 1, 5> }
#for (I, -0.5, 6.5, 1.4)
  V("splines", <Curve(I).x, Curve(I, quadratic_spline).x, Curve(I, cubic_spline).x, Curve(I, natural_spline).x>)
#end

#declare F = function(A, B) { -A * -2 + (A < B | 1 & 0) + select(A, 1, 2) / P }
#declare G = function { sum(J, 1, 3, J * x) + prod(J, 1, z, J) + F(y, 9) }
#declare Moved = function { transform { translate x scale 2 inverse } }
#declare Along = function { spline { Curve } }
#declare Tint = function { pigment { gradient x color_map { [0 rgb x] [1 rgbt 1] } } }
#declare H = function(A) { Along(A).y + Tint(A, 0, 0).green }
V("user functions", <F(1, 2), G(1, 2, 4), H(0.25)> + Moved(1, 1, 1)) V("a pigment", Tint(0.3, 0, 0))

#declare Turn = transform { rotate 90 * z translate y }
#declare Thing = difference { box { 0, <1, 2, 3> } sphere { 0, 0.5 } transform Turn }
V("extents", min_extent(Thing) * 10 + max_extent(Thing))
V("inside", <inside(Thing, <-1, 1.5, 1>), inside(Thing, <-0.1, 1.1, 0.1>), inside(Thing, 5)>)
#declare Normal = <0, 0, 0>;
#declare Targets = array[9] {
  Thing, sphere { 0, 1 scale <1, 2, 3> }, cone { -y, 1, 2 * y, 0.5 }, torus { 1, 0.4 rotate 70 * x },
  cylinder { -y, y, 1 open inverse }, disc { 0, <1, 1, -3>, 2, 0.1 }, triangle { -x - y, 2 * y, x - y + z },
  merge { plane { <0, 1, -1>, 0 } quadric { <1, 1, 0>, 0, -z, -2 } }, box { 5, 6 }
}
#for (I, 0, 8)
  #declare Hit = trace(Targets[I], <-1.2, 1.5, -4>, <0.1, -0.1, 1> + (I > 0) * <0.1, -0.2, 0>, Normal);
  V("trace", Hit) V("its normal", Normal)
#end
Say("a date", datetime(8825.76))

#fopen File "data.txt" write #write (File, 1.5, ",", <1, -2, 3>, ",\"word\",", -4) #fclose File
#fopen File "data.txt" read #read (File, A1, A2, A3) #read (File, A4)
V("files", A2 * A1 + A4) Say("files", A3)

#version 3.1;
#declare Bare = 1 #declare Next = Bare + 1 N("no semicolons", Next)
#version 3.7;
V("the picture", <image_width, image_height, clock, version, Given>)
sphere { 0, 1 }
