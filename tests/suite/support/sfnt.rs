//! Builds small TrueType fonts, with 1,000 units to the em.

use curvetext::Font;

pub(crate) fn words(values: &[i32]) -> Vec<u8> {
    values
        .iter()
        .flat_map(|&value| (value as u16).to_be_bytes())
        .collect()
}

pub(crate) fn long(value: usize) -> Vec<u8> {
    (value as u32).to_be_bytes().to_vec()
}

/// A glyph whose points are (x, y, whether it is on the curve).
pub(crate) fn simple(contours: &[&[(i32, i32, bool)]]) -> Vec<u8> {
    let points = contours.concat();
    let ends = contours.iter().scan(-1, |end, contour| {
        *end += contour.len() as i32;
        Some(*end)
    });
    let steps = |axis: fn(&(i32, i32, bool)) -> i32| {
        words(
            &points
                .iter()
                .scan(0, |last, point| {
                    Some(axis(point) - std::mem::replace(last, axis(point)))
                })
                .collect::<Vec<_>>(),
        )
    };
    let flags = points.iter().map(|point| u8::from(point.2)).collect();
    [
        words(&[contours.len() as i32, 0, 0, 1000, 1000]),
        words(&ends.collect::<Vec<_>>()),
        words(&[0]),
        flags,
        steps(|p| p.0),
        steps(|p| p.1),
    ]
    .concat()
}

pub(crate) fn rectangle(x0: i32, y0: i32, x1: i32, y1: i32) -> Vec<u8> {
    simple(&[&[
        (x0, y0, true),
        (x0, y1, true),
        (x1, y1, true),
        (x1, y0, true),
    ]])
}

/// A glyph made of others, unmoved.
pub(crate) fn composite(parts: &[i32]) -> Vec<u8> {
    let part = |(i, &glyph): (usize, &i32)| {
        words(&[if i + 1 < parts.len() { 0x23 } else { 0x03 }, glyph, 0, 0])
    };
    words(&[-1, 0, 0, 1000, 1000])
        .into_iter()
        .chain(parts.iter().enumerate().flat_map(part))
        .collect()
}

/// Glyph 0 is blank, and `glyphs` follow it.
pub(crate) fn font(glyphs: &[Vec<u8>], more: &[(&[u8; 4], Vec<u8>)]) -> Font {
    let count = glyphs.len() as i32 + 1;
    let ends = glyphs.iter().scan(0, |end, glyph| {
        *end += glyph.len();
        Some(*end)
    });
    let mut tables = vec![
        (
            b"head",
            words(&[
                1, 0, 0, 0, 0, 0, 0x5F0F, 0x3CF5, 0, 1000, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1000,
                1000, 0, 8, 2, 1, 0,
            ]),
        ),
        (
            b"hhea",
            words(&[
                1, 0, 1000, 0, 0, 1000, 0, 0, 1000, 1, 0, 0, 0, 0, 0, 0, 0, count,
            ]),
        ),
        (
            b"maxp",
            words(&[1, 0, count, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0]),
        ),
        (b"hmtx", words(&[1000, 0]).repeat(count as usize)),
        (
            b"loca",
            [0, 0].into_iter().chain(ends).flat_map(long).collect(),
        ),
        (b"glyf", glyphs.concat()),
    ];
    tables.extend_from_slice(more);
    tables.sort();
    let (mut directory, mut data) = (words(&[1, 0, tables.len() as i32, 0, 0, 0]), Vec::new());
    for (tag, table) in &tables {
        directory.extend(
            [
                tag.to_vec(),
                long(0),
                long(12 + 16 * tables.len() + data.len()),
                long(table.len()),
            ]
            .concat(),
        );
        data.extend(table);
        data.resize(data.len().next_multiple_of(4), 0);
    }
    Font::from_bytes([directory, data].concat()).unwrap()
}

/// A paint of the `COLR` table. Its format, then for each part an offset to it or its own bytes.
pub(crate) fn paint(format: u8, parts: &[Result<Vec<u8>, Vec<u8>>]) -> Vec<u8> {
    let size = 1 + parts
        .iter()
        .map(|part| part.as_ref().map_or_else(Vec::len, |_| 3))
        .sum::<usize>();
    let (mut head, mut tail) = (vec![format], Vec::new());
    for part in parts {
        match part {
            Ok(child) => {
                head.extend(&long(size + tail.len())[1..]);
                tail.extend(child);
            }
            Err(bytes) => head.extend(bytes),
        }
    }
    [head, tail].concat()
}

/// A version 1 `COLR` table, with a paint for each base glyph in order, a list of layers, and
/// (glyph, box) clips.
pub(crate) fn colr(
    bases: &[(i32, Vec<u8>)],
    layers: &[Vec<u8>],
    clips: &[(i32, [i32; 4])],
) -> Vec<u8> {
    let list = |prefix: Vec<u8>, entries: Vec<(Vec<u8>, Vec<u8>)>, offset_bytes: usize| {
        let (mut head, mut tail) = ([prefix, long(entries.len())].concat(), Vec::new());
        let size = head.len()
            + entries
                .iter()
                .map(|entry| entry.0.len() + offset_bytes)
                .sum::<usize>();
        for (key, body) in entries {
            head.extend([&key[..], &long(size + tail.len())[4 - offset_bytes..]].concat());
            tail.extend(body);
        }
        [head, tail].concat()
    };
    let bases = list(
        vec![],
        bases
            .iter()
            .map(|(glyph, paint)| (words(&[*glyph]), paint.clone()))
            .collect(),
        4,
    );
    let layers = list(
        vec![],
        layers.iter().map(|paint| (vec![], paint.clone())).collect(),
        4,
    );
    let clips = list(
        vec![1],
        clips
            .iter()
            .map(|(glyph, bounds)| (words(&[*glyph; 2]), [vec![1], words(bounds)].concat()))
            .collect(),
        3,
    );
    let offsets = [34, 34 + bases.len(), 34 + bases.len() + layers.len(), 0, 0]
        .map(long)
        .concat();
    [words(&[1, 0, 0, 0, 0, 0, 0]), offsets, bases, layers, clips].concat()
}

/// A `CPAL` table of palettes of RGBA colours.
pub(crate) fn cpal(palettes: &[&[[u8; 4]]]) -> Vec<u8> {
    let (count, entries) = (palettes.len() as i32, palettes[0].len() as i32);
    let firsts: Vec<_> = (0..count).map(|i| i * entries).collect();
    let colors = palettes
        .concat()
        .iter()
        .flat_map(|&[r, g, b, a]| [b, g, r, a])
        .collect();
    [
        words(&[0, entries, count, count * entries, 0, 12 + 2 * count]),
        words(&firsts),
        colors,
    ]
    .concat()
}
