//! Finds the labels that a camera may see, in a time that follows their number.
//!
//! Labels lie in a few trees of boxes, each at least twice as large as the next. A tree is never
//! changed: a label that leaves is skipped, and new ones make a tree of their own, which takes in
//! the smaller trees (Bentley and Saxe, 1980). Those that have lately changed lie in a plain list.

use std::ops::Range;

use glam::DVec3;

use crate::math::convert::index;

const LEAF_LABELS: usize = 8;

/// A label that has changed joins a tree when it has been left alone for this many frames.
const SETTLING_FRAMES: u8 = 30;

/// All that culling needs to know of some labels. An R-tree's box would leave out their ranges and sizes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    /// The box around their positions.
    pub(super) min: DVec3,
    pub(super) max: DVec3,
    /// How far from its position any has ink: on screen, and in the world.
    pub(super) reach_px: f32,
    pub(super) reach_units: f32,
    /// The least and the most distance at which any shows.
    pub(super) near: f32,
    pub(super) far: f32,
}

impl Extent {
    fn union(self, other: Self) -> Self {
        Self {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
            reach_px: self.reach_px.max(other.reach_px),
            reach_units: self.reach_units.max(other.reach_units),
            near: self.near.min(other.near),
            far: self.far.max(other.far),
        }
    }
}

struct Node {
    extent: Extent,
    /// Its part of the tree's slots.
    slots: Range<u32>,
    /// The first node that is not among its descendants, which follow it.
    next: u32,
}

struct Tree {
    id: u32,
    nodes: Vec<Node>,
    slots: Vec<u32>,
    /// How many of those are still at home in it.
    live: usize,
}

impl Tree {
    /// Adds the nodes for some labels, each with its position.
    fn grow(
        &mut self,
        labels: &mut [(DVec3, u32)],
        extent_of: &impl Fn(u32) -> Option<Extent>,
    ) -> Option<Extent> {
        let (number, first) = (self.nodes.len(), index(self.slots.len()));
        let mut extent = extent_of(labels.first()?.1)?;
        self.nodes.push(Node {
            extent,
            slots: first..first + index(labels.len()),
            next: 0,
        });
        if labels.len() <= LEAF_LABELS {
            self.slots.extend(labels.iter().map(|label| label.1));
            extent = labels
                .iter()
                .filter_map(|label| extent_of(label.1))
                .fold(extent, Extent::union);
        } else {
            let (mut min, mut max) = (extent.min, extent.max);
            for &(position, _) in &*labels {
                (min, max) = (min.min(position), max.max(position));
            }
            let (axis, middle) = ((max - min).max_position(), labels.len() / 2);
            labels.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
            let (low, high) = labels.split_at_mut(middle);
            extent = self
                .grow(low, extent_of)?
                .union(self.grow(high, extent_of)?);
        }
        (self.nodes[number].extent, self.nodes[number].next) = (extent, index(self.nodes.len()));
        Some(extent)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Home {
    None,
    /// In the list, for so many more frames.
    Loose(u8),
    Tree(u32),
}

#[derive(Default)]
pub(super) struct Index {
    /// For each slot.
    homes: Vec<Home>,
    loose: Vec<u32>,
    /// The largest first.
    trees: Vec<Tree>,
    last_id: u32,
}

impl Index {
    /// Notes that a slot has a new label, which may join a tree at once.
    pub(super) fn add(&mut self, slot: u32) {
        self.homes
            .resize(self.homes.len().max(slot as usize + 1), Home::None);
        self.loosen(slot, 0);
    }

    /// Notes that a slot's label has changed, or is gone.
    #[inline]
    pub(super) fn change(&mut self, slot: u32) {
        self.loosen(slot, SETTLING_FRAMES);
    }

    #[inline]
    fn loosen(&mut self, slot: u32, frames: u8) {
        match std::mem::replace(&mut self.homes[slot as usize], Home::Loose(frames)) {
            Home::Loose(_) => return,
            Home::None => {}
            Home::Tree(id) => {
                if let Some(tree) = self.trees.iter_mut().find(|tree| tree.id == id) {
                    tree.live -= 1;
                }
            }
        }
        self.loose.push(slot);
    }

    /// Begins a frame. `extent_of` gives `None` for an empty slot.
    pub(super) fn settle(&mut self, extent_of: impl Fn(u32) -> Option<Extent>) {
        let mut settled = Vec::new();
        self.loose
            .retain(|&slot| match &mut self.homes[slot as usize] {
                Home::Loose(frames @ 1..) => {
                    *frames -= 1;
                    true
                }
                home => {
                    *home = Home::None;
                    settled.push(slot);
                    false
                }
            });
        let is_wasteful = |tree: &Tree| 2 * tree.live < tree.slots.len();
        while let Some(last) = self.trees.last()
            && (last.live <= 2 * settled.len() || self.trees.iter().any(is_wasteful))
        {
            let is_home = |slot: &&u32| self.homes[**slot as usize] == Home::Tree(last.id);
            settled.extend(last.slots.iter().filter(is_home));
            self.trees.pop();
        }
        let positioned = |&slot: &u32| Some((extent_of(slot)?.min, slot));
        let mut labels: Vec<_> = settled.iter().filter_map(positioned).collect();
        if labels.is_empty() {
            return;
        }
        self.last_id = self.last_id.wrapping_add(1);
        let mut tree = Tree {
            id: self.last_id,
            nodes: Vec::new(),
            slots: Vec::with_capacity(labels.len()),
            live: labels.len(),
        };
        tree.grow(&mut labels, &extent_of);
        tree.nodes.shrink_to_fit();
        for &slot in &tree.slots {
            self.homes[slot as usize] = Home::Tree(tree.id);
        }
        self.trees.push(tree);
    }

    /// Visits each slot once, unless it is in a part of a tree that `may_see` rules out.
    pub(super) fn search(&self, may_see: impl Fn(&Extent) -> bool, mut visit: impl FnMut(u32)) {
        self.loose.iter().for_each(|&slot| visit(slot));
        for tree in &self.trees {
            let mut number = 0;
            while let Some(node) = tree.nodes.get(number) {
                number += 1;
                if !may_see(&node.extent) {
                    number = node.next as usize;
                } else if node.slots.len() <= LEAF_LABELS {
                    for &slot in &tree.slots[node.slots.start as usize..node.slots.end as usize] {
                        if self.homes[slot as usize] == Home::Tree(tree.id) {
                            visit(slot);
                        }
                    }
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_search_visits_few_more_labels_than_it_finds() {
        let extent_of = |slot: u32| {
            let position = DVec3::new((slot % 300).into(), 0.0, (slot / 300).into());
            let far = if slot.is_multiple_of(1_001) {
                1e6
            } else {
                10.0
            };
            Some(Extent {
                min: position,
                max: position,
                reach_px: 0.0,
                reach_units: 0.0,
                near: 0.0,
                far,
            })
        };
        let mut index = Index::default();
        for slot in 0..90_000 {
            index.add(slot);
            if slot % 900 == 899 {
                index.settle(extent_of);
            }
        }
        assert!(index.trees.len() <= 7);
        let visits = |may_see: fn(&Extent) -> bool| {
            let mut count = 0;
            index.search(may_see, |_| count += 1);
            count
        };
        assert!((100..300).contains(&visits(|extent| extent.min.max_element() < 10.0)));
        assert!((90..=90 * LEAF_LABELS).contains(&visits(|extent| extent.far > 100.0)));
        assert_eq!(visits(|_| true), 90_000);
    }
}
