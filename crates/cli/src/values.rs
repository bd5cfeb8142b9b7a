//! Parses the values of flags.

use curvetext::Color;

/// The items of a list, as people type them: `wght=700, wdth=80` or CSS's `'wght' 700`. An item
/// with no number has `None`.
fn settings(list: &str) -> Result<Vec<(String, Option<f32>)>, String> {
    let item = |text: &str| {
        let (tag, value) = match text.strip_prefix(['\'', '"']) {
            Some(rest) => rest
                .split_once(['\'', '"'])
                .ok_or_else(|| format!("the quote in {text} is not closed"))?,
            None => text.split_once(['=', ':', ' ']).unwrap_or((text, "")),
        };
        let value = match value.trim_start_matches(['=', ':', ' ']) {
            "" => None,
            "on" => Some(1.0),
            "off" => Some(0.0),
            number => Some(
                number
                    .parse()
                    .map_err(|_| format!("'{number}' is not a number"))?,
            ),
        };
        Ok((tag.trim().to_owned(), value))
    };
    list.split([',', ';'])
        .map(str::trim)
        .filter(|text| !text.is_empty() && *text != "normal")
        .map(item)
        .collect()
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Variations(pub(crate) Vec<(String, f32)>);

pub(crate) fn variations(list: &str) -> Result<Variations, String> {
    let with_value = |(tag, value): (String, Option<f32>)| match value {
        Some(value) => Ok((tag, value)),
        None => Err(format!("'{tag}' has no value; write it as in wght=700")),
    };
    settings(list)?
        .into_iter()
        .map(with_value)
        .collect::<Result<_, _>>()
        .map(Variations)
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Features(pub(crate) Vec<(String, u16)>);

pub(crate) fn features(list: &str) -> Result<Features, String> {
    let feature = |(tag, value): (String, Option<f32>)| {
        let value = value.unwrap_or(if tag.starts_with('-') { 0.0 } else { 1.0 });
        let value = value
            .to_string()
            .parse()
            .map_err(|_| format!("'{tag}' needs a whole number from 0 to 65535"))?;
        Ok((tag.trim_start_matches(['+', '-']).to_owned(), value))
    };
    settings(list)?
        .into_iter()
        .map(feature)
        .collect::<Result<_, String>>()
        .map(Features)
}

pub(crate) fn color(text: &str) -> Result<Color, String> {
    let color = csscolorparser::parse(text)
        .map_err(|_| format!("'{text}' is not a CSS colour, such as red or #ff8800"))?
        .clamp();
    Ok(Color::new(color.r, color.g, color.b, color.a))
}

/// A number with one of some units, each given with what it multiplies by, or with none.
fn with_unit(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    let lower = text.trim().to_lowercase();
    let scaled = |&(unit, factor): &(&str, f64)| {
        Some(lower.strip_suffix(unit)?.trim_end().parse::<f64>().ok()? * factor)
    };
    lower.parse().ok().or_else(|| units.iter().find_map(scaled))
}

/// CSS's absolute lengths, in pixels.
const LENGTHS: [(&str, f64); 6] = [
    ("px", 1.0),
    ("pt", 96.0 / 72.0),
    ("pc", 16.0),
    ("in", 96.0),
    ("cm", 96.0 / 2.54),
    ("mm", 9.6 / 2.54),
];

#[expect(clippy::cast_possible_truncation, reason = "rounding is its job")]
fn narrow(value: f64) -> f32 {
    value as f32
}

pub(crate) fn pixels(text: &str) -> Result<f32, String> {
    let value = with_unit(text, &LENGTHS).map(narrow);
    value.ok_or_else(|| format!("'{text}' is not a length, such as 24, 24px or 18pt"))
}

/// A length that may depend on the size of the text.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Length {
    Px(f32),
    Em(f32),
}

impl Length {
    pub(crate) fn px(self, size_px: f32) -> f32 {
        match self {
            Self::Px(px) => px,
            Self::Em(em) => em * size_px,
        }
    }

    pub(crate) fn em(self, size_px: f32) -> f32 {
        match self {
            Self::Px(px) => px / size_px,
            Self::Em(em) => em,
        }
    }
}

fn is_normal(text: &str) -> bool {
    text.trim().eq_ignore_ascii_case("normal")
}

/// Pixels, unless a unit says otherwise.
pub(crate) fn text_length(text: &str) -> Result<Length, String> {
    let in_ems = || with_unit(text, &[("em", 1.0)]).map(|em| Length::Em(narrow(em)));
    pixels(text)
        .map(Length::Px)
        .or_else(|error| in_ems().ok_or(error))
}

pub(crate) fn letter_spacing(text: &str) -> Result<Length, String> {
    text_length(if is_normal(text) { "0" } else { text })
}

/// `None` for the font's own.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LineHeight(pub(crate) Option<Length>);

/// A multiple of the size, unless a unit says otherwise.
pub(crate) fn line_height(text: &str) -> Result<LineHeight, String> {
    let multiple = with_unit(text, &[("em", 1.0), ("%", 0.01)]).map(|em| Length::Em(narrow(em)));
    match multiple.or_else(|| pixels(text).ok().map(Length::Px)) {
        None if !is_normal(text) => Err(format!(
            "'{text}' is not a line height, such as 1.2, 120% or 30px"
        )),
        height => Ok(LineHeight(height)),
    }
}

pub(crate) fn weight(text: &str) -> Result<f32, String> {
    Ok(
        match text.to_lowercase().replace([' ', '-', '_'], "").as_str() {
            "thin" | "hairline" | "lighter" => 100.0,
            "extralight" | "ultralight" => 200.0,
            "light" => 300.0,
            "normal" | "regular" | "book" => 400.0,
            "medium" => 500.0,
            "semibold" | "demibold" => 600.0,
            "bold" | "bolder" => 700.0,
            "extrabold" | "ultrabold" => 800.0,
            "black" | "heavy" => 900.0,
            _ => (text.trim().parse())
                .map_err(|_| format!("'{text}' is not a weight, such as 700 or bold"))?,
        },
    )
}

/// A share of one, or a percentage.
pub(crate) fn share(text: &str) -> Result<f32, String> {
    let value = with_unit(text, &[("%", 0.01)]).map(narrow);
    value.ok_or_else(|| format!("'{text}' is not a share, such as 0.5 or 50%"))
}

pub(crate) fn degrees(text: &str) -> Result<f64, String> {
    let units = [
        ("deg", 1.0),
        ("°", 1.0),
        ("grad", 0.9),
        ("rad", 1_f64.to_degrees()),
        ("turn", 360.0),
    ];
    with_unit(text, &units).ok_or_else(|| format!("'{text}' is not an angle, such as 30 or 30deg"))
}

fn finite(text: &str, value: f32) -> Result<f32, String> {
    Some(value)
        .filter(|value| value.is_finite())
        .ok_or_else(|| format!("'{text}' is not a finite number"))
}

fn number(text: &str) -> Result<f32, String> {
    finite(text, pixels(text)?)
}

pub(crate) fn length(text: &str) -> Result<f32, String> {
    Some(number(text)?)
        .filter(|&value| value >= 0.0)
        .ok_or_else(|| format!("'{text}' is negative"))
}

pub(crate) fn canvas(text: &str) -> Result<[u64; 2], String> {
    let plain = text.to_lowercase().replace("px", "");
    let sides = plain.split_once(['x', '×']).and_then(|(width, height)| {
        Some([width.trim().parse().ok()?, height.trim().parse().ok()?])
    });
    sides.ok_or_else(|| "expected WIDTHxHEIGHT in whole pixels, as in 1280x720".to_owned())
}

pub(crate) fn matrix(text: &str) -> Result<[f64; 9], String> {
    let numbers = text.split(',').map(|part| {
        part.trim()
            .parse()
            .map_err(|_| format!("'{part}' is not a number"))
    });
    let numbers: Vec<f64> = numbers.collect::<Result<_, _>>()?;
    numbers
        .try_into()
        .map_err(|numbers: Vec<_>| format!("expected 9 numbers, and not {}", numbers.len()))
}

/// `WIDTH:COLOR`, where the colour may be left out.
pub(crate) fn width_and_color(text: &str) -> Result<(f32, Option<Color>), String> {
    match text.split_once(':') {
        Some((width, paint)) => Ok((length(width)?, Some(color(paint)?))),
        None => Ok((length(text)?, None)),
    }
}

/// `X,Y[,BLUR][:COLOR]`.
pub(crate) fn shadow(text: &str) -> Result<curvetext::Shadow, String> {
    let (numbers, paint) = text.split_once(':').unwrap_or((text, "#0008"));
    let (x, y, blur) = match numbers.split(',').collect::<Vec<_>>()[..] {
        [x, y] => (x, y, "0"),
        [x, y, blur] => (x, y, blur),
        _ => return Err("expected X,Y[,BLUR][:COLOR], as in 4,4,8:black".to_owned()),
    };
    Ok(curvetext::Shadow::new(number(x)?, number(y)?, color(paint)?).blur(length(blur)?))
}

#[derive(Clone, Debug)]
pub(crate) struct Gradient {
    /// Clockwise from up, as in CSS. `None` for a radial gradient.
    pub(crate) degrees: Option<f32>,
    pub(crate) colors: Vec<Color>,
}

/// `[DEGREES:|radial:]COLOR,COLOR[,…]`.
pub(crate) fn gradient(text: &str) -> Result<Gradient, String> {
    let (direction, list) = match text.split_once(':') {
        Some(("radial", list)) => (None, list),
        Some((angle, list)) if color(angle).is_err() || number(angle).is_ok() => {
            (Some(finite(angle, narrow(degrees(angle)?))?), list)
        }
        _ => (Some(180.0), text),
    };
    // The commas inside rgb(…) part nothing.
    let mut depth = 0;
    let parts = list.split(|character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        matches!(character, ',' | ':') && depth == 0
    });
    let colors: Vec<_> = parts.map(color).collect::<Result<_, _>>()?;
    if colors.len() < 2 {
        return Err("expected two or more colours, as in gold,red".to_owned());
    }
    Ok(Gradient {
        degrees: direction,
        colors,
    })
}

#[derive(Clone, Debug)]
pub(crate) struct PaletteChoice {
    pub(crate) index: usize,
    pub(crate) entries: Vec<(u16, Color)>,
}

/// `INDEX[:ENTRY=COLOR…]`.
pub(crate) fn palette(text: &str) -> Result<PaletteChoice, String> {
    let wrong = || "expected INDEX[:ENTRY=COLOR…], as in 1 or 0:3=red".to_owned();
    let mut parts = text.split(':');
    let index = parts
        .next()
        .and_then(|index| index.trim().parse().ok())
        .ok_or_else(wrong)?;
    let entry = |part: &str| {
        let (entry, paint) = part.split_once('=').ok_or_else(wrong)?;
        Ok((entry.trim().parse().map_err(|_| wrong())?, color(paint)?))
    };
    Ok(PaletteChoice {
        index,
        entries: parts.map(entry).collect::<Result<_, String>>()?,
    })
}
