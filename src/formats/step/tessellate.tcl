# Writes N.stl for body N of in.step, and a line for it in bodies.txt: its faces, those that got no
# triangles, its facts, and its name.
set listing [open bodies.txt w]
set number 0
foreach {name shape} [bodies D in.step] {
  set faces 0
  set bare 0
  regexp {FACE +: +([0-9]+)} [nbshapes $shape] -> faces
  if {$faces > 0} {
    lassign [bounding $shape -noTriangulation] x0 y0 z0 x1 y1 z1
    set diagonal [expr {hypot(hypot($x1 - $x0, $y1 - $y0), $z1 - $z0)}]
    incmesh $shape [expr {$diagonal * $deflection}] -angular $angle
    regexp {([0-9]+) +empty faces} [trinfo $shape] -> bare
    if {$bare < $faces} { writestl $shape $number.stl 1 }
  }
  puts $listing "$faces $bare [lindex $::facts $number] [to_hex $name]"
  incr number
}
close $listing
