//! Compares the products that a file lists with the bodies that OpenCASCADE gives back.
//!
//! | a product that | what packbay does |
//! |---|---|
//! | has a body and does not come back, such as a tessellated one with OpenCASCADE 7.6 | refuses the file, and names it |
//! | comes back with fewer solids or placements than are listed | the same |
//! | is placed with a scale or as a mirror image | the same, since versions of OpenCASCADE read that differently |
//! | comes back without some of its surfaces, or of the tessellated bodies beside its solids | warns |
//! | has no surfaces | leaves it out, and warns |
//! | has curves or points beside its surfaces | leaves those out, and warns |
//! | has loose surfaces beside its solids | makes them one more body |

use std::collections::BTreeMap;

use super::entities::Id;
use super::products::Product;

/// Lost products that a refusal names; it counts the rest.
const NAMED: usize = 20;
/// With a product's number, this is its name for OpenCASCADE. `tessellate.tcl` knows it too.
const TAG: &str = "packbay-product-";

/// The file with a tag for each product's name. A body then tells its product even where names
/// repeat, and no name depends on how OpenCASCADE decodes text.
pub(super) fn tagged(text: &str, products: &BTreeMap<Id, Product>) -> String {
    let mut spans: Vec<_> = products
        .iter()
        .filter_map(|(id, product)| Some((product.name_span.clone()?, id)))
        .collect();
    spans.sort_by_key(|(span, _)| span.start);
    let (mut tagged, mut from) = (String::with_capacity(text.len()), 0);
    for (span, id) in spans {
        // Line breaks stay, so that OpenCASCADE's complaints name the user's lines.
        let breaks = "\n".repeat(text[span.clone()].matches('\n').count());
        tagged.extend([&text[from..span.start], &format!("{breaks}'{TAG}{id}'")]);
        from = span.end;
    }
    tagged + &text[from..]
}

pub(super) fn tag_of(name: &str) -> Option<Id> {
    name.strip_prefix(TAG)?.parse().ok()
}

/// `returned` has the solids and sheets that came back for each product that came back at all.
/// Gives warnings or, where material is certainly lost, the cause of a refusal.
pub(super) fn compare(
    products: &BTreeMap<Id, Product>,
    returned: &BTreeMap<Id, usize>,
) -> Result<Vec<String>, String> {
    let back = |id: &Id| returned.get(id).copied().unwrap_or(0);
    let listed = |product: &Product| product.solids + product.sheets + product.tessellated;
    // Products with shapes in common answer for one another.
    let sharing = || products.iter().filter(|(_, product)| product.shares);
    let shared_is_whole = sharing().map(|(id, _)| back(id)).sum::<usize>()
        >= sharing().map(|(_, product)| listed(product)).sum();
    let (mut lost, mut warnings) = (Vec::new(), Vec::new());
    for (id, product) in products.iter().filter(|(_, product)| !(product.shares && shared_is_whole))
    {
        let (name, back, listed) = (&product.name, back(id), listed(product));
        let is_tessellated = product.tessellated > 0 && back >= product.solids;
        let kind = if is_tessellated { ", which is tessellated" } else { "" };
        if back == 0 && listed > 0 {
            lost.push(format!("{name:?}{kind}"));
        } else if back < product.solids {
            lost.push(format!(
                "{} of the {} solids of {name:?}",
                product.solids - back,
                product.solids
            ));
        } else if back < listed {
            let kind = if is_tessellated { "tessellated bodies" } else { "surfaces" };
            warnings.push(format!("{name:?} also has {kind} that OpenCASCADE left out"));
        } else if product.is_part && !returned.contains_key(id) {
            warnings.push(no_surfaces(name));
        }
    }
    if lost.is_empty() {
        return Ok(warnings);
    }
    if lost.len() > NAMED {
        let more = lost.drain(NAMED..).count();
        lost.push(format!("and {more} more"));
    }
    Err(format!(
        "OpenCASCADE did not read {}. Export the file again with exact solids, or as 3MF or STL",
        lost.join("; ")
    ))
}

pub(super) fn no_surfaces(name: &str) -> String {
    format!(
        "{name:?} has no surfaces and was left out; it may be a sketch, or kept in another file"
    )
}
