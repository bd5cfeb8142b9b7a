//! Counts the items of lists, and spells their markers.

use crate::ListMarker;
use crate::paragraph::ListItem;

/// The lists that the next paragraph may go on with.
#[derive(Default)]
pub(super) struct Numbering {
    /// For each level, its kind of marker and the number of its last item.
    levels: Vec<Option<(ListMarker, u32)>>,
}

impl Numbering {
    /// Ends all lists.
    pub(super) fn end(&mut self) {
        self.levels.clear();
    }

    /// Counts an item, which may bring its own number, and returns its marker.
    pub(super) fn next(&mut self, item: &ListItem, number: Option<u32>) -> String {
        if item.marker == ListMarker::Custom(String::new()) {
            return String::new();
        }
        let level = usize::from(item.level);
        self.levels.resize(level + 1, None);
        let counted = match &self.levels[level] {
            Some((marker, last)) if *marker == item.marker => last.saturating_add(1),
            _ => 1,
        };
        let number = number.unwrap_or(counted);
        self.levels[level] = Some((item.marker.clone(), number));
        match &item.marker {
            ListMarker::Bullet if level.is_multiple_of(2) => "•".to_owned(),
            ListMarker::Bullet => "–".to_owned(),
            ListMarker::Decimal => format!("{number}."),
            ListMarker::LowerAlpha => format!("{}.", alphabetic(number)),
            ListMarker::UpperAlpha => format!("{}.", alphabetic(number).to_uppercase()),
            ListMarker::LowerRoman => format!("{}.", roman(number)),
            ListMarker::UpperRoman => format!("{}.", roman(number).to_uppercase()),
            ListMarker::Custom(marker) => marker.clone(),
        }
    }
}

/// a to z, and then aa. As in CSS, a number that has no such spelling is decimal.
fn alphabetic(number: u32) -> String {
    if number == 0 {
        return number.to_string();
    }
    let (mut letters, mut rest) = (String::new(), number);
    while rest > 0 {
        letters.insert(0, char::from_digit(10 + (rest - 1) % 26, 36).unwrap_or('a'));
        rest = (rest - 1) / 26;
    }
    letters
}

fn roman(number: u32) -> String {
    const VALUES: [u32; 13] = [1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1];
    const SIGNS: [&str; 13] = [
        "m", "cm", "d", "cd", "c", "xc", "l", "xl", "x", "ix", "v", "iv", "i",
    ];
    if !(1..4000).contains(&number) {
        return number.to_string();
    }
    let (mut letters, mut rest) = (String::new(), number);
    for (value, sign) in VALUES.into_iter().zip(SIGNS) {
        letters += &sign.repeat((rest / value) as usize);
        rest %= value;
    }
    letters
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_spelt_as_css_spells_them() {
        assert_eq!(
            [0, 1, 26, 27, 703].map(alphabetic),
            ["0", "a", "z", "aa", "aaa"]
        );
        assert_eq!(
            [0, 4, 1994, 4000].map(roman),
            ["0", "iv", "mcmxciv", "4000"]
        );
    }
}
