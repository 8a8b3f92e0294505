pload MODELING XDE OCAF

proc to_hex {text} {
  binary scan [encoding convertto utf-8 $text] H* digits
  return $digits
}

proc name_of {document label} {
  if {[catch {uplevel #0 [list GetName $document $label]} name]} { return "" }
  return $name
}

# The product that a label is named after, by its tag from losses.rs, or else the one given.
proc owner_of {document label owner} {
  set name [name_of $document $label]
  return [expr {[string match packbay-product-* $name] ? $name : $owner}]
}

# Appends what a shape is made of, through any compounds, to the caller's solids, sheets and curves.
proc take_apart {shape} {
  upvar solids solids sheets sheets curves curves
  switch -glob -- [uplevel #0 [list whatis $shape]] {
    *COMPOUND* - *COMPSOLID* { foreach child [uplevel #0 [list explode $shape]] { take_apart $child } }
    *SOLID* { lappend solids $shape }
    *SHELL* - *FACE* { lappend sheets $shape }
    default { lappend curves $shape }
  }
}

# Appends to ::found the name and the placed shape of each body under a label: each solid is one,
# and so are a product's loose surfaces together. ::facts gets, for each body, the solids or sheets
# in it, the curves left out beside it, a number for this placing of its product, and that product.
proc collect {document label shape depth owner} {
  if {$depth > $::most_nesting} { error "its assemblies nest deeper than the limit of $::most_nesting" }
  set owner [owner_of $document $label $owner]
  set components {}
  foreach child [uplevel #0 [list Children $document $label]] {
    if {![catch {uplevel #0 [list XGetReferredShape $document $child]} referred] && $referred ne "" && $referred ne $child} {
      lappend components [list [string trim $referred] [owner_of $document $child $owner]]
    }
  }
  if {[llength $components] > 0} {
    # An assembly's children come in the order of its components, already placed.
    set children [uplevel #0 [list explode $shape]]
    if {[llength $children] != [llength $components]} { error "an assembly and its shape disagree" }
    foreach component $components child $children {
      collect $document [lindex $component 0] $child [expr {$depth + 1}] [lindex $component 1]
    }
    return
  }
  lassign {} solids sheets curves
  take_apart $shape
  set pieces [lmap solid $solids {list $solid 1 [llength $curves]}]
  if {[llength $sheets] > 0} {
    uplevel #0 [list compound {*}$sheets ${shape}_sheets]
    lappend pieces [list ${shape}_sheets [llength $sheets] [llength $curves]]
  }
  if {[llength $pieces] == 0} { lappend pieces [list $shape 0 0] }
  incr ::placings
  foreach piece $pieces {
    lappend ::found [name_of $document $label] [lindex $piece 0]
    lappend ::facts "[lrange $piece 1 2] $::placings [to_hex $owner]"
  }
  if {[llength $::facts] > $::most_bodies} { error "it holds more bodies than the limit of $::most_bodies" }
}

# A flat list of the name and the shape of each body of a file, in millimetres.
proc bodies {document file} {
  set ::found {}
  set ::facts {}
  uplevel #0 [list ReadStep $document $file]
  set number 0
  foreach label [uplevel #0 [list XGetFreeShapes $document]] {
    set shape ${document}_root[incr number]
    uplevel #0 [list XGetShape $shape $document $label]
    set owner [owner_of $document $label ""]
    if {![catch {uplevel #0 [list XGetReferredShape $document $label]} referred] && $referred ne ""} { set label [string trim $referred] }
    collect $document $label $shape 0 $owner
  }
  return $::found
}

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
