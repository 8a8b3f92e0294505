pload MODELING XDE OCAF

proc from_hex {digits} {
  return [encoding convertfrom utf-8 [binary format H* $digits]]
}

proc to_hex {text} {
  binary scan [encoding convertto utf-8 $text] H* digits
  return $digits
}

proc name_of {document label} {
  if {[catch {uplevel #0 [list GetName $document $label]} name]} { return "" }
  return $name
}

# Appends to ::found the name and the placed shape of each body under a label.
proc collect {document label shape depth} {
  if {$depth > $::most_nesting} { error "its assemblies nest deeper than the limit of $::most_nesting" }
  if {[llength $::found] > 2 * $::most_bodies} { error "it holds more bodies than the limit of $::most_bodies" }
  set components {}
  foreach child [uplevel #0 [list Children $document $label]] {
    if {![catch {uplevel #0 [list XGetReferredShape $document $child]} referred] && $referred ne "" && $referred ne $child} {
      lappend components [string trim $referred]
    }
  }
  if {[llength $components] > 0} {
    # An assembly's children come in the order of its components, already placed.
    set children [uplevel #0 [list explode $shape]]
    if {[llength $children] != [llength $components]} { error "an assembly and its shape disagree" }
    foreach component $components child $children { collect $document $component $child [expr {$depth + 1}] }
    return
  }
  set pieces [list $shape]
  if {[string match "*COMPOUND*" [uplevel #0 [list whatis $shape]]]} {
    set children [uplevel #0 [list explode $shape]]
    set solids [lmap child $children {expr {[string match "*SOLID*" [uplevel #0 [list whatis $child]]] ? $child : [continue]}}]
    if {[llength $solids] > 0 && [llength $solids] == [llength $children]} { set pieces $solids }
  }
  foreach piece $pieces { lappend ::found [name_of $document $label] $piece }
}

# A flat list of the name and the shape of each body of a file, in millimetres.
proc bodies {document file} {
  set ::found {}
  uplevel #0 [list ReadStep $document $file]
  set number 0
  foreach label [uplevel #0 [list XGetFreeShapes $document]] {
    set shape ${document}_root[incr number]
    uplevel #0 [list XGetShape $shape $document $label]
    if {![catch {uplevel #0 [list XGetReferredShape $document $label]} referred] && $referred ne ""} { set label [string trim $referred] }
    collect $document $label $shape 0
  }
  return $::found
}

# Makes one shape of several, with their places worked into their geometry. A shape that keeps a
# place of its own would be written as one more level of assembly.
proc bake {result shapes} {
  set copies {}
  foreach shape $shapes {
    set copy ${result}_copy[llength $copies]
    uplevel #0 [list tcopy $shape $copy]
    uplevel #0 [list ttranslate $copy 0 0 0 -copy]
    lappend copies $copy
  }
  uplevel #0 [list compound {*}$copies $result]
}
