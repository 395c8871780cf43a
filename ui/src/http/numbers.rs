//! Numbers as upstream's routes write and read them.

/// As C's `%#g`: 6 significant digits, with the point and the zeros at the end.
pub(super) fn padded(value: f64) -> String {
    let scientific = format!("{value:.5e}");
    let Some((digits, Ok(exponent))) =
        scientific.split_once('e').map(|(d, e)| (d, e.parse::<i32>()))
    else {
        return scientific.to_lowercase();
    };
    match exponent {
        5 => format!("{value:.0}."),
        -4..5 => format!("{value:.*}", (5 - exponent) as usize),
        _ => format!("{digits}e{exponent:+03}"),
    }
}

/// As C's `%g`.
pub(super) fn trimmed(value: f64) -> String {
    let padded = padded(value);
    let (digits, exponent) = padded.split_at(padded.find('e').unwrap_or(padded.len()));
    format!("{}{exponent}", digits.trim_end_matches('0').trim_end_matches('.'))
}

/// The number that a text starts with. Its fraction may follow a comma.
pub(super) fn leading(text: &str) -> Option<f64> {
    let text = text.trim_start().replacen(',', ".", 1);
    let end =
        text.find(|c: char| !c.is_ascii_digit() && !"+-.eE".contains(c)).unwrap_or(text.len());
    // No `f64` needs more characters, even when it is written out in full.
    (1..=end.min(400)).rev().find_map(|end| text[..end].parse().ok())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_written_as_printf_writes_them() {
        for (value, with_zeros, without) in [
            (0.0, "0.00000", "0"),
            (0.25, "0.250000", "0.25"),
            (-10.0, "-10.0000", "-10"),
            (0.0001234567, "0.000123457", "0.000123457"),
            (0.00001, "1.00000e-05", "1e-05"),
            (9.9999999, "10.0000", "10"),
            (120000.0, "120000.", "120000"),
            (999999.6, "1.00000e+06", "1e+06"),
            (f64::NEG_INFINITY, "-inf", "-inf"),
        ] {
            assert_eq!([padded(value), trimmed(value)], [with_zeros, without]);
        }
    }

    #[test]
    fn reading_stops_where_the_number_does() {
        for (text, value) in
            [("0,5", 0.5), ("-3dB", -3.0), ("1e-1", 0.1), ("2e", 2.0), ("+.5.5", 0.5)]
        {
            assert_eq!(leading(text), Some(value), "{text}");
        }
        assert!(["", "abc", "nan", "inf", "-", "é"].iter().all(|text| leading(text).is_none()));
    }
}
