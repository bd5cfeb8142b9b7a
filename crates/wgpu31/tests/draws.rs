//! Both packages draw the same picture, in one program.

/// Draws tiles, meshes, layers, a colour glyph and a moving path with one of the packages.
macro_rules! picture {
    ($package:ident) => {{
        use $package::curves::{FillRule, Path};
        use $package::{Color, Draw, Font, Layouter, Offscreen, Style, Text, View, default_font};
        let emoji = Font::from_bytes(include_bytes!("../../../fonts/NotoColorEmoji.ttf")).unwrap();
        let texts = [20.0, 90.0].map(|size| {
            let style = Style::new(&default_font(), size).fallback(&emoji);
            Layouter::without_system_fonts()
                .layout(&Text::new("Ag😀", &style))
                .unwrap()
        });
        let path = Path::from_svg("M0,40 C30,0 30,80 60,40").unwrap();
        let draws = texts
            .iter()
            .map(|text| Draw::text(text).outline(2.0, Color::WHITE).opacity(0.8));
        let draws = draws.chain([Draw::moving(&path, FillRule::NonZero)]);
        let mut offscreen = Offscreen::new().unwrap();
        // The second picture comes from the caches.
        let [_, image] = [(); 2].map(|()| {
            offscreen
                .render(&View::new(240, 120), Color::TRANSPARENT, draws.clone())
                .unwrap()
        });
        assert_eq!(image.problems, []);
        image.pixels
    }};
}

#[test]
fn wgpu_31_draws_what_wgpu_30_does() {
    let (old, new) = (picture!(curvetext), picture!(curvetext_wgpu31));
    assert!(old.iter().filter(|pixel| pixel[3] > 0).count() > 5_000);
    assert!(old == new);
}
