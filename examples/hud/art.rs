//! The shapes behind the text.

use curvetext::curves::{FillRule, Path};
use curvetext::kurbo::{Circle, Rect, Stroke};
use curvetext::{Color, Shape, ShapeLayer};

use crate::common::Result;

fn fill(path: impl Into<Path>, color: u32) -> ShapeLayer {
    ShapeLayer::fill(path, FillRule::NonZero).color(Color::hex(color))
}

pub(crate) fn panel(rect: Rect, alpha: f32) -> [ShapeLayer; 2] {
    let rounded = rect.to_rounded_rect(10.0);
    [
        ShapeLayer::fill(rounded, FillRule::NonZero).color(Color::hex(0x090c16).with_alpha(alpha)),
        ShapeLayer::stroke(rounded, &Stroke::new(1.5)).color(Color::hex(0x6f7fae)),
    ]
}

/// The sky takes the draw's paint.
pub(crate) fn landscape() -> Result<Shape> {
    Ok(Shape::new([
        ShapeLayer::fill(Rect::new(0.0, 0.0, 1280.0, 720.0), FillRule::NonZero),
        fill(Circle::new((330.0, 300.0), 74.0), 0xffd9a0),
        fill(
            Path::from_svg(
                "M0,400 L130,290 L215,350 L360,330 L500,220 L640,345 L760,290 L930,380 L1110,235 L1280,360 V720 H0 Z",
            )?,
            0x55406e,
        ),
        fill(
            Path::from_svg("M0,450 Q200,370 420,440 T860,430 T1280,410 V720 H0 Z")?,
            0x302a52,
        ),
        fill(
            Path::from_svg("M0,540 C300,470 520,560 760,490 S1120,470 1280,520 V720 H0 Z")?,
            0x181a36,
        ),
    ])?)
}

/// A bar of a width, filled to a share of it.
pub(crate) fn bar(width: f64, share: f64, color: u32) -> Result<Shape> {
    let track = Rect::new(0.0, 0.0, width, 16.0);
    Ok(Shape::new([
        fill(track.inflate(2.5, 2.5).to_rounded_rect(11.0), 0x090c16),
        fill(
            track.with_size((width * share, 16.0)).to_rounded_rect(8.0),
            color,
        ),
    ])?)
}

pub(crate) fn coin() -> Result<Shape> {
    Ok(Shape::new([
        fill(Circle::new((9.0, 9.0), 9.0), 0xc98a12),
        fill(Circle::new((9.0, 9.0), 6.5), 0xffd34d),
    ])?)
}
