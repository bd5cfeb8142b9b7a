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

fn number(text: &str) -> Result<f32, String> {
    text.trim()
        .parse()
        .ok()
        .filter(|value: &f32| value.is_finite())
        .ok_or_else(|| format!("'{text}' is not a finite number"))
}

pub(crate) fn length(text: &str) -> Result<f32, String> {
    Some(number(text)?)
        .filter(|&value| value >= 0.0)
        .ok_or_else(|| format!("'{text}' is negative"))
}

pub(crate) fn canvas(text: &str) -> Result<[u64; 2], String> {
    let sides = text
        .split_once(['x', 'X', '×'])
        .and_then(|(width, height)| {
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
    let (degrees, list) = match text.split_once(':') {
        Some(("radial", list)) => (None, list),
        Some((angle, list)) if color(angle).is_err() || number(angle).is_ok() => {
            (Some(number(angle.trim_end_matches("deg"))?), list)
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
    Ok(Gradient { degrees, colors })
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
