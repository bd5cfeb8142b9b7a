//! Outlines as straight edges, for measuring them.

use curvetext::kurbo::{BezPath, Line, PathEl, Point, Rect, Shape};

/// The edges of a path's contours, each of which is closed.
pub(super) fn edges(path: &BezPath, tolerance: f64) -> Vec<Line> {
    let (mut edges, mut start, mut at) = (Vec::new(), Point::ZERO, Point::ZERO);
    curvetext::kurbo::flatten(path, tolerance, |element| {
        let to = match element {
            PathEl::MoveTo(point) => {
                (start, at) = (point, point);
                return;
            }
            PathEl::LineTo(point) => point,
            _ => start,
        };
        if to != at {
            edges.push(Line::new(std::mem::replace(&mut at, to), to));
        }
    });
    edges
}

/// Where two edges cross that are not neighbours, with their indices. It gives up on an outline that
/// would take too long.
pub(super) fn crossings(edges: &[Line]) -> Vec<(Point, [usize; 2])> {
    const MAX_PAIRS: usize = 2_000_000;
    const MAX_CROSSINGS: usize = 64;
    let mut order: Vec<(Rect, usize)> = edges.iter().map(Shape::bounding_box).zip(0..).collect();
    order.sort_by(|a, b| a.0.x0.total_cmp(&b.0.x0));
    let pairs = order.iter().enumerate().flat_map(|(at, first)| {
        order[at + 1..]
            .iter()
            .take_while(|second| second.0.x0 <= first.0.x1)
            .map(|second| [first.1, second.1])
    });
    let crossing = |[i, j]: [usize; 2]| {
        let (a, b) = (edges[i], edges[j]);
        let (along_a, along_b, between) = (a.p1 - a.p0, b.p1 - b.p0, b.p0 - a.p0);
        let [s, t] = [along_b, along_a].map(|other| between.cross(other) / along_a.cross(along_b));
        let are_neighbours = i.abs_diff(j) == 1 || i.abs_diff(j) + 1 == edges.len();
        // Edges that only meet at their ends touch, and do not cross.
        let is_crossing =
            (0.0..1.0).contains(&s) && (0.0..1.0).contains(&t) && (s > 0.0 || t > 0.0);
        (is_crossing && !are_neighbours).then(|| (a.p0 + along_a * s, [i, j]))
    };
    pairs
        .take(MAX_PAIRS)
        .filter_map(crossing)
        .take(MAX_CROSSINGS)
        .collect()
}

/// The area that just one of two outlines fills, as horizontal lines through them measure it.
fn difference_by_rows(outlines: [&[Line]; 2]) -> f64 {
    const ROWS: usize = 128;
    let heights = || outlines.iter().copied().flatten().map(|edge| edge.p0.y);
    let bottom = heights().fold(f64::MAX, f64::min);
    let step = (heights().fold(f64::MIN, f64::max) - bottom) / ROWS as f64;
    if step <= 0.0 {
        return 0.0;
    }
    // The odd fraction keeps rows off the level edges of an outline on a grid.
    let height_of = |row: usize| bottom + (row as f64 + 0.4871) * step;
    let mut rows = vec![Vec::new(); ROWS];
    for (which, edges) in outlines.into_iter().enumerate() {
        for edge in edges {
            let (low, high) = (edge.p0.y.min(edge.p1.y), edge.p0.y.max(edge.p1.y));
            #[expect(clippy::cast_possible_truncation, reason = "it rounds down to a row")]
            let first = (((low - bottom) / step) as usize).saturating_sub(1);
            for row in (first..ROWS)
                .skip_while(|&row| height_of(row) < low)
                .take_while(|&row| height_of(row) < high)
            {
                let x = edge
                    .p0
                    .lerp(
                        edge.p1,
                        (height_of(row) - edge.p0.y) / (edge.p1.y - edge.p0.y),
                    )
                    .x;
                rows[row].push((x, which, if edge.p1.y > edge.p0.y { 1 } else { -1 }));
            }
        }
    }
    let mut length = 0.0;
    for row in &mut rows {
        row.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut windings, mut before) = ([0; 2], 0.0);
        for &(x, which, turn) in row.iter() {
            if (windings[0] == 0) != (windings[1] == 0) {
                length += x - before;
            }
            windings[which] += turn;
            before = x;
        }
    }
    length * step
}

/// The area that just one of two paths fills, in square ems.
pub(super) fn difference(a: &BezPath, b: &BezPath) -> f64 {
    const TOLERANCE_EM: f64 = 2e-4;
    let [a, b] = [a, b].map(|path| edges(path, TOLERANCE_EM));
    // An edge that moves up by less than a row is seen only by columns.
    let turned = |edges: &[Line]| -> Vec<Line> {
        edges
            .iter()
            .map(|edge| Line::new((edge.p0.y, edge.p0.x), (edge.p1.y, edge.p1.x)))
            .collect()
    };
    difference_by_rows([&a, &b]).max(difference_by_rows([&turned(&a), &turned(&b)]))
}
