//! A bounding-volume hierarchy, for finding what lies near something.

use kurbo::Rect;

const LEAF_SIZE: usize = 4;

struct Node {
    bounds: Rect,
    /// A leaf's range of `items`; empty for an inner node, whose first child follows it.
    items: std::ops::Range<usize>,
    /// The node after this one's subtree.
    skip: usize,
}

pub(crate) struct Bvh {
    nodes: Vec<Node>,
    items: Vec<(Rect, usize)>,
}

impl Bvh {
    pub(crate) fn new(boxes: impl IntoIterator<Item = Rect>) -> Self {
        let items: Vec<_> = boxes.into_iter().zip(0..).collect();
        let mut bvh = Self {
            nodes: Vec::with_capacity(items.len()),
            items,
        };
        bvh.split(0..bvh.items.len());
        bvh
    }

    fn split(&mut self, range: std::ops::Range<usize>) {
        let items = &mut self.items[range.clone()];
        let Some(bounds) = items.iter().map(|item| item.0).reduce(|a, b| a.union(b)) else {
            return;
        };
        let node = self.nodes.len();
        self.nodes.push(Node {
            bounds,
            items: range.clone(),
            skip: 0,
        });
        if items.len() > LEAF_SIZE {
            let wide = bounds.width() > bounds.height();
            let key = |rect: Rect| {
                if wide {
                    rect.x0 + rect.x1
                } else {
                    rect.y0 + rect.y1
                }
            };
            let half = items.len() / 2;
            items.select_nth_unstable_by(half, |a, b| key(a.0).total_cmp(&key(b.0)));
            self.nodes[node].items = 0..0;
            self.split(range.start..range.start + half);
            self.split(range.start + half..range.end);
        }
        self.nodes[node].skip = self.nodes.len();
    }

    /// Visits each item whose box passes `test`, which must also pass any box around one that does.
    pub(crate) fn search(&self, test: impl Fn(Rect) -> bool, mut visit: impl FnMut(usize)) {
        let mut at = 0;
        while let Some(node) = self.nodes.get(at) {
            if !test(node.bounds) {
                at = node.skip;
                continue;
            }
            for &(bounds, item) in &self.items[node.items.clone()] {
                if test(bounds) {
                    visit(item);
                }
            }
            at += 1;
        }
    }
}
