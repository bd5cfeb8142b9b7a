//! Grows a region by a distance, and strokes a path.
//!
//! Both trace the right-hand side of a contour at that distance. The trace crosses itself freely,
//! but is built so that each part of the contour only ever adds to the winding number, so the
//! non-zero rule gives the exact result.

use kurbo::{
    Arc, BezPath, Cap, Join, Line, ParamCurve, ParamCurveCurvature, PathEl, PathSeg, Point, Stroke,
    Vec2,
};

use super::dilation::{Dilation, MITRE_LIMIT, directions};
use super::isoline::dilate_by_sampling;
use crate::geometry::contours;
use crate::region::pieces_of;
use crate::region::polygon::Polygon;
use crate::segment::piece::cut_plain;
use crate::tolerance::{MAX_CROSSINGS, MAX_MESH_SEGMENTS, OFFSET_EM, REGION_EM};
use crate::{MeshError, resolve_overlaps};

/// An outline whose non-zero region is that of `path_em`, grown by `distance_em`. Overlaps are
/// resolved first, so only real corners get a join.
///
/// Where the exact outline would be over a limit of the mesher, the result is a close polygon.
///
/// # Errors
/// The outline has a number that is not finite or is too large, or is over a limit of the mesher.
pub fn dilate(path_em: &BezPath, distance_em: f64, join: Join) -> Result<BezPath, MeshError> {
    /// The shares of the distance by which a rough outline grows, one after another.
    const STAGES: [f64; 4] = [1.0 / 64.0, 3.0 / 64.0, 12.0 / 64.0, 48.0 / 64.0];

    let resolved = resolve_overlaps(path_em)?;
    if distance_em <= 0.0 {
        return Ok(resolved);
    }
    let whole = trace_border(&resolved, distance_em, join)?;
    if !is_too_tangled(&whole) {
        return Ok(whole);
    }
    // The traces of many small bumps and holes all cross one another. Each short step swallows most
    // of those, and the steps add up to the same region.
    let staged = STAGES.iter().try_fold(resolved.clone(), |border, share| {
        resolve_overlaps(&trace_border(&border, share * distance_em, join)?)
    });
    match staged {
        Err(MeshError::OverLimit { .. }) => dilate_by_sampling(&resolved, distance_em, join),
        exact => exact,
    }
}

fn trace_border(border: &BezPath, distance_em: f64, join: Join) -> Result<BezPath, MeshError> {
    let mut tracer = Tracer::new(distance_em, join, MITRE_LIMIT)?;
    for contour in cut_plain(&contours(border))? {
        tracer.closed(
            &contour
                .iter()
                .map(|piece| piece.curve.to_plain())
                .collect::<Vec<_>>(),
        );
    }
    Ok(tracer.path)
}

/// Whether a trace is over a limit of the mesher.
fn is_too_tangled(trace: &BezPath) -> bool {
    let count = || Polygon::new(&pieces_of(trace)?.0, REGION_EM)?.count_crossings();
    trace.elements().len().pow(2) / 2 > MAX_CROSSINGS
        && matches!(count(), Err(MeshError::OverLimit { .. }))
}

/// An outline whose non-zero region is the stroke of `path_em`, with its joins, caps and dashes.
///
/// # Errors
/// As for [`dilate`], or a dash is negative, or there are too many.
pub fn stroke(path_em: &BezPath, style: &Stroke) -> Result<BezPath, MeshError> {
    let mut tracer = Tracer::new(style.width / 2.0, style.join, style.miter_limit)?;
    let dashes = &style.dash_pattern;
    if !path_em.is_finite()
        || !style.dash_offset.is_finite()
        || dashes.iter().any(|dash| !dash.is_finite())
    {
        return Err(MeshError::NotFinite);
    }
    if dashes.iter().any(|&dash| dash < 0.0) {
        return Err(MeshError::NegativeDash);
    }
    // An odd number of lengths repeats only after two rounds.
    let period = 2.0 * dashes.iter().sum::<f64>();
    if !period.is_finite() {
        return Err(MeshError::TooLarge);
    }
    let elements: Vec<_> = if period > 0.0 {
        let offset = style.dash_offset.rem_euclid(period);
        kurbo::dash(path_em.iter(), offset, dashes)
            .take(MAX_MESH_SEGMENTS + 1)
            .collect()
    } else {
        path_em.iter().collect()
    };
    MeshError::check(elements.len(), MAX_MESH_SEGMENTS, "mesh segments")?;
    let mut start = Point::ZERO;
    let ends_subpath =
        |a: &PathEl, b: &PathEl| matches!(a, PathEl::ClosePath) || matches!(b, PathEl::MoveTo(_));
    for subpath in elements
        .chunk_by(|a, b| !ends_subpath(a, b))
        .filter(|_| style.width > 0.0)
    {
        if let PathEl::MoveTo(point) = subpath[0] {
            start = point;
        }
        let segments = kurbo::segments(
            [PathEl::MoveTo(start)]
                .into_iter()
                .chain(subpath.iter().copied()),
        )
        .collect();
        let forward: Vec<_> = cut_plain(&[segments])?
            .concat()
            .iter()
            .map(|piece| piece.curve.to_plain())
            .collect();
        let backward: Vec<_> = forward.iter().rev().map(PathSeg::reverse).collect();
        let (Some(last), Some(first)) = (forward.last(), backward.last()) else {
            // A subpath of no length is just its two caps.
            if subpath.len() > 1 {
                tracer.cap(start, Vec2::new(1.0, 0.0), style.end_cap);
                tracer.cap(start, Vec2::new(-1.0, 0.0), style.start_cap);
                tracer.close();
            }
            continue;
        };
        if subpath.last() == Some(&PathEl::ClosePath) {
            tracer.closed(&forward);
            tracer.closed(&backward);
        } else {
            for (side, end, cap) in [
                (&forward, last, style.end_cap),
                (&backward, first, style.start_cap),
            ] {
                tracer.side(side);
                tracer.cap(end.end(), directions(end).1, cap);
            }
            tracer.close();
        }
    }
    Ok(tracer.path)
}

struct Tracer {
    distance: f64,
    join: Join,
    mitre_limit: f64,
    path: BezPath,
    pen: Option<Point>,
}

impl Tracer {
    fn new(distance: f64, join: Join, mitre_limit: f64) -> Result<Self, MeshError> {
        if !distance.is_finite() {
            return Err(MeshError::NotFinite);
        }
        Ok(Self {
            distance,
            join,
            mitre_limit,
            path: BezPath::new(),
            pen: None,
        })
    }

    fn tolerance(&self) -> f64 {
        OFFSET_EM * self.distance.max(1.0)
    }

    /// The step from the contour to its trace, where it runs along `direction`.
    fn out(&self, direction: Vec2) -> Vec2 {
        -self.distance * direction.turn_90()
    }

    fn line_to(&mut self, point: Point) {
        match self.pen {
            None => self.path.move_to(point),
            Some(pen) if pen.distance(point) <= self.tolerance() => return,
            Some(_) => self.path.line_to(point),
        }
        self.pen = Some(point);
    }

    fn extend(&mut self, elements: impl Iterator<Item = PathEl>) {
        for element in elements {
            self.path.push(element);
            self.pen = element.end_point();
        }
    }

    fn close(&mut self) {
        if self.pen.take().is_some() {
            self.path.close_path();
        }
    }

    fn closed(&mut self, contour: &[PathSeg]) {
        if let Some((first, last)) = self.side(contour) {
            self.corner(contour[0].start(), last, first);
            self.close();
        }
    }

    /// Traces curves that follow one another. Returns the directions at the very start and end.
    fn side(&mut self, curves: &[PathSeg]) -> Option<(Vec2, Vec2)> {
        let mut parts = Vec::new();
        curves
            .iter()
            .for_each(|&curve| self.relieve(curve, &mut parts));
        let mut ends = curves
            .first()
            .map(|curve| (directions(curve).0, directions(curve).0))?;
        self.line_to(curves[0].start() + self.out(ends.0));
        let mut offset = BezPath::new();
        for part in parts {
            let (enter, leave) = directions(&part);
            self.corner(part.start(), ends.1, enter);
            if let PathSeg::Line(line) = part {
                self.line_to(line.p1 + self.out(leave));
            } else {
                kurbo::offset::offset_cubic(
                    part.to_cubic(),
                    -self.distance,
                    self.tolerance(),
                    &mut offset,
                );
                self.extend(offset.iter().skip(1));
            }
            ends.1 = leave;
        }
        Some(ends)
    }

    /// Splits a curve, and replaces by their end tangents the parts that bend right so tightly that
    /// their trace would run backwards. The tangents' traces cover all that is nearest to such a
    /// part, and stay inside the result.
    fn relieve(&self, curve: PathSeg, parts: &mut Vec<PathSeg>) {
        /// The trace of a curve this near to running backwards is ill-conditioned.
        const TIGHT: f64 = 0.97;
        /// Where the radius is about the distance, tangents may miss by this many tolerances.
        const SLACK: f64 = 8.0;
        let (cubic, (first, last)) = (curve.to_cubic(), directions(&curve));
        let radii = [0.01, 0.25, 0.5, 0.75, 0.99].map(|t| cubic.curvature(t).abs().recip());
        if matches!(curve, PathSeg::Line(_))
            || first.cross(last) >= 0.0
            || radii.iter().all(|&radius| TIGHT * radius > self.distance)
        {
            return parts.push(curve);
        }
        let chord = cubic.p3 - cubic.p0;
        let along = (chord.cross(last) / first.cross(last)).clamp(0.0, chord.length());
        let (apex, room) = (
            cubic.p0 + first * along,
            self.distance - radii.into_iter().fold(0.0, f64::max),
        );
        if chord.cross(apex - cubic.p0).abs() / 2.0
            > chord.length() * (room / 2.0).max(SLACK * self.tolerance())
        {
            let halves = curve.subdivide();
            self.relieve(halves.0, parts);
            return self.relieve(halves.1, parts);
        }
        let legs = [Line::new(cubic.p0, apex), Line::new(apex, cubic.p3)];
        parts.extend(
            legs.into_iter()
                .filter(|leg| leg.length() > 1e-6 * chord.length())
                .map(PathSeg::from),
        );
    }

    fn corner(&mut self, corner: Point, before: Vec2, after: Vec2) {
        let (from, to) = (self.out(before), self.out(after));
        if (to - from).length() <= self.tolerance() {
            return;
        }
        let (sine, cosine) = (before.cross(after), before.dot(after));
        if sine < 0.0 {
            // The two traces overlap. Going by way of the corner adds nothing and removes nothing.
            self.line_to(corner);
        } else if self.join == Join::Round {
            self.arc(corner, from, sine.abs().atan2(cosine));
        } else if self.join == Join::Miter
            && (1.0 + cosine) * self.mitre_limit * self.mitre_limit >= 2.0
        {
            self.line_to(corner + (from + to) / (1.0 + cosine));
        }
        self.line_to(corner + to);
    }

    fn arc(&mut self, centre: Point, from: Vec2, sweep: f64) {
        let arc = Arc::new(centre, Vec2::splat(self.distance), from.atan2(), sweep, 0.0);
        self.extend(arc.append_iter(self.tolerance()));
    }

    fn cap(&mut self, end: Point, direction: Vec2, cap: Cap) {
        let (out, ahead) = (self.out(direction), self.distance * direction);
        self.line_to(end + out);
        match cap {
            Cap::Butt => {}
            Cap::Round => self.arc(end, out, std::f64::consts::PI),
            Cap::Square => [out, -out]
                .into_iter()
                .for_each(|side| self.line_to(end + side + ahead)),
        }
        self.line_to(end - out);
    }
}

impl Dilation {
    /// The outline of a path's region after `steps`, as [`dilate`] makes it.
    ///
    /// # Errors
    /// As for [`dilate`].
    pub fn outline(steps: &[Self], path_em: &BezPath) -> Result<BezPath, MeshError> {
        steps.iter().try_fold(path_em.clone(), |path, step| {
            Ok(step.transform * dilate(&path, step.distance_em, step.join)?)
        })
    }
}
