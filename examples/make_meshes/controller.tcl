# Makes the tutorial's assembly with OpenCASCADE's Draw, in millimetres:
#
#     occt-draw -b -f examples/make_meshes/controller.tcl
#
# The screws cut their own threads, so they are drawn into their posts, as in real assemblies.
pload MODELING XDE OCAF

proc rod {name x y z diameter height} {
  uplevel #0 "pcylinder $name [expr {$diameter / 2.0}] $height; ttranslate $name $x $y $z"
}

proc instance {name product x y z} {
  uplevel #0 "copy $product $name; ttranslate $name $x $y $z"
}

# A boolean wraps its solid in a compound, which would become a level of the tree.
proc unwrap {name} {
  uplevel #0 "explode $name so; renamevar ${name}_1 $name"
}

set posts {15 15  95 15  15 105  95 105}

box housing 0 0 0 200 120 60
box hollow 3 3 3 194 114 60
bcut housing housing hollow
foreach {x y} $posts {
  rod post $x $y 2 9 10
  bfuse housing housing post
  rod pilot $x $y 4 2.5 10
  bcut housing housing pilot
}
unifysamedom housing housing
unwrap housing
box lid 0 0 60 200 120 3

box board 8 8 12 94 104 1.6
foreach {x y} $posts {
  rod hole $x $y 11 3.4 4
  bcut board board hole
}
unwrap board
box socket 86 50 13.6 16 20 14
pcylinder inlet 3 8
trotate inlet 0 0 0 0 1 0 90
ttranslate inlet 96 60 21
bcut socket socket inlet
unwrap socket
box transformer 24 30 13.6 44 60 40

rod shank 0 0 -8 3 8
rod head 0 0 0 5.5 2.4
bfuse screw shank head
unwrap screw
set screws {}
foreach {x y} $posts {
  instance screw_${x}_$y screw $x $y 13.6
  lappend screws screw_${x}_$y
}

# A bought part of two solids.
rod motor 0 0 0 36 38
box base -22 -22 -4 44 44 4
compound motor base pump
instance placed_pump pump 168 32 7

compound board socket transformer {*}$screws electronics
compound housing lid electronics placed_pump controller

NewDocument D XmlXCAF
XAddShape D pump 0
XAddShape D controller 1
foreach {name colour} {
  housing {0.55 0.58 0.62}  lid {0.55 0.58 0.62}  board {0.05 0.35 0.1}  socket {0.9 0.9 0.85}
  transformer {0.6 0.35 0.1}  screw {0.3 0.3 0.3}  pump {0.1 0.25 0.7}  electronics {}  controller {}
} {
  set label [string trim [XFindShape D $name]]
  SetName D $label $name
  if {$colour ne ""} { XSetColor D $label {*}$colour s }
}
WriteStep D meshes/controller.step
