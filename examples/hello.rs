//! The shortest program: writes `hello.png`, with no window.

use curvetext::{Color, Draw, Layouter, Offscreen, Style, Text, View, default_font};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let style = Style::new(&default_font(), 96.0);
    let layout = Layouter::new().layout(&Text::new("Hello, world", &style))?;
    let draw = Draw::text(&layout)
        .at(24.0, 8.0)
        .color(Color::hex(0x1a4fd0));
    let image = Offscreen::new()?.render(&View::new(600, 150), Color::WHITE, [draw])?;
    Ok(image.save_png("hello.png")?)
}
