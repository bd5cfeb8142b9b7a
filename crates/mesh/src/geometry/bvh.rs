//! A bounding-volume hierarchy, for finding what lies near something.

use kurbo::Rect;

use super::{index, least, most, narrow};

/// A node tests the boxes of this many children at once, with vector instructions and no branch.
const WIDTH: usize = 16;

struct Node {
    /// Each child's x0, y0, -x1 and -y1, rounded outwards. A spare child is nowhere.
    sides: [[f32; WIDTH]; 4],
    /// The first child, among the items if this is a leaf and else among the nodes.
    first: u32,
    is_leaf: bool,
}

const EMPTY: Node = Node {
    sides: [[f32::INFINITY; WIDTH]; 4],
    first: 0,
    is_leaf: true,
};

pub(crate) struct Bvh {
    /// The root comes first.
    nodes: Vec<Node>,
    items: Vec<(Rect, usize)>,
}

/// Rounds to `f32`, and never upwards.
fn below(value: f64) -> f32 {
    let rounded = narrow(value).clamp(f32::MIN, f32::MAX);
    rounded - rounded.abs() * f32::EPSILON - f32::MIN_POSITIVE
}

fn bounds_of(items: &[(Rect, usize)]) -> Rect {
    let around = |all: Rect, item: &(Rect, usize)| {
        Rect::new(
            least(all.x0, item.0.x0),
            least(all.y0, item.0.y0),
            most(all.x1, item.0.x1),
            most(all.y1, item.0.y1),
        )
    };
    items.iter().fold(items[0].0, around)
}

/// Orders items so that each run of `size` lies close together, by halving along the longer side.
fn cluster(items: &mut [(Rect, usize)], size: usize) {
    if items.len() <= size {
        return;
    }
    let bounds = bounds_of(items);
    let is_wide = bounds.width() > bounds.height();
    let key = |rect: Rect| {
        if is_wide {
            rect.x0 + rect.x1
        } else {
            rect.y0 + rect.y1
        }
    };
    let half = items.len().div_ceil(size) / 2 * size;
    items.select_nth_unstable_by(half, |a, b| key(a.0).total_cmp(&key(b.0)));
    cluster(&mut items[..half], size);
    cluster(&mut items[half..], size);
}

impl Bvh {
    pub(crate) fn new(boxes: impl IntoIterator<Item = Rect>) -> Self {
        let mut bvh = Self {
            nodes: vec![EMPTY],
            items: boxes.into_iter().zip(0..).collect(),
        };
        bvh.fill(0, 0..bvh.items.len());
        bvh
    }

    fn fill(&mut self, node: usize, range: std::ops::Range<usize>) {
        let mut size = 1;
        while size * WIDTH < range.len() {
            size *= WIDTH;
        }
        let first = if size == 1 {
            range.start
        } else {
            self.nodes.len()
        };
        (self.nodes[node].first, self.nodes[node].is_leaf) = (index(first), size == 1);
        if size > 1 {
            cluster(&mut self.items[range.clone()], size);
            self.nodes
                .resize_with(first + range.len().div_ceil(size), || EMPTY);
        }
        for (child, start) in range.clone().step_by(size).enumerate() {
            let part = start..range.end.min(start + size);
            let Rect { x0, y0, x1, y1 } = bounds_of(&self.items[part.clone()]);
            for (side, value) in self.nodes[node].sides.iter_mut().zip([x0, y0, -x1, -y1]) {
                side[child] = below(value);
            }
            if size > 1 {
                self.fill(first + child, part);
            }
        }
    }

    /// Visits each item whose box overlaps or touches `area`.
    #[inline]
    pub(crate) fn search(&self, area: Rect, mut visit: impl FnMut(usize)) {
        self.search_where(area, |_| true, &mut visit);
    }

    /// As [`search`](Self::search), but only for boxes that pass `test`, which must also pass any
    /// box around one that does.
    #[inline]
    pub(crate) fn search_where(
        &self,
        area: Rect,
        test: impl Fn(Rect) -> bool,
        mut visit: impl FnMut(usize),
    ) {
        let limits = [-area.x1, -area.y1, area.x0, area.y0].map(|side| -below(side));
        self.descend(0, limits, &test, &mut |item| {
            let (bounds, number) = self.items[item];
            if bounds.overlaps(area) && test(bounds) {
                visit(number);
            }
        });
    }

    fn descend(
        &self,
        node: usize,
        limits: [f32; 4],
        test: &impl Fn(Rect) -> bool,
        visit: &mut impl FnMut(usize),
    ) {
        let Node {
            sides: [a, b, c, d],
            first,
            is_leaf,
        } = &self.nodes[node];
        let mut hits = 0_u32;
        for child in 0..WIDTH {
            let is_hit = (a[child] <= limits[0])
                & (b[child] <= limits[1])
                & (c[child] <= limits[2])
                & (d[child] <= limits[3]);
            hits |= u32::from(is_hit) << child;
        }
        while hits != 0 {
            let child = hits.trailing_zeros() as usize;
            hits &= hits - 1;
            if *is_leaf {
                visit(*first as usize + child);
            } else if test(Rect::new(
                a[child].into(),
                b[child].into(),
                (-c[child]).into(),
                (-d[child]).into(),
            )) {
                self.descend(*first as usize + child, limits, test, visit);
            }
        }
    }
}
