use super::*;

fn ring(corners: &[[f64; 2]]) -> Ring {
    corners.iter().map(|[x, y]| Vec3::new(*x, *y, 0.0)).collect()
}

fn square(low: f64, high: f64) -> Ring {
    ring(&[[low, low], [low, high], [high, high], [high, low]])
}

#[test]
fn rings_nest_into_holes_and_islands() {
    let rings = vec![
        square(4.0, 5.0),
        square(0.0, 10.0),
        square(10.0, 12.0),
        square(2.0, 8.0),
        square(0.0, 10.0),
    ];
    let regions = Outline::nest(rings).unwrap();
    let found: Vec<_> = regions
        .iter()
        .map(|(members, region)| (members[0], region.rings.len(), region.area()))
        .collect();
    assert_eq!(found, [(0, 1, 1.0), (1, 2, 64.0), (2, 1, 4.0)]);
    assert_eq!(
        regions[1].1.triangles().iter().map(|triangle| triangle.area_vector().z).sum::<f64>(),
        64.0
    );
}

#[test]
fn rings_that_cross_or_have_no_area_are_refused() {
    let bow = ring(&[[0.0, 0.0], [2.0, 2.0], [2.0, 0.0], [0.0, 2.0]]);
    assert_eq!(Outline::nest(vec![bow]), Err(Tangle::Crossing([0, 0], Vec3::new(1.0, 1.0, 0.0))));
    assert!(matches!(
        Outline::nest(vec![square(0.0, 2.0), square(1.0, 3.0)]),
        Err(Tangle::Crossing([0, 1], _))
    ));
    assert_eq!(
        Outline::nest(vec![square(0.0, 2.0), ring(&[[5.0, 0.0], [6.0, 0.0], [7.0, 0.0]])]),
        Err(Tangle::NoArea(1))
    );
}

#[test]
fn rings_that_cross_only_at_their_corners_are_refused_too() {
    let diamond = ring(&[[1.0, 0.0], [0.0, 1.0], [-1.0, 0.0], [0.0, -1.0]]);
    let fine = ring(&[[1.0, 0.0], [0.6, 0.6], [0.0, 1.0], [-3.0, 0.0], [0.0, -1.0]]);
    assert!(matches!(
        Outline::nest(vec![square(0.0, 9.0), fine]),
        Err(Tangle::Crossing([0, 1], _))
    ));
    assert_eq!(Outline::nest(vec![square(-1.0, 1.0), diamond]).unwrap()[0].1.rings.len(), 2);
}
