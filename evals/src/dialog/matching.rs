//! Compares what a dialog expects with what happened.

use serde_json::Value;

use crate::report::Failure;

/// The first place where `actual` departs from `expected`. Lists must agree in length and order,
/// a map need name only some of the keys, and `{contains: …}` stands for any text that does.
pub(super) fn mismatch(
    turn: Option<usize>,
    path: &str,
    expected: &Value,
    actual: &Value,
) -> Option<Failure> {
    let holds = match (expected, actual) {
        (Value::Array(wanted), Value::Array(found)) if wanted.len() == found.len() => {
            let mut pairs = wanted.iter().zip(found).zip(1..);
            return pairs
                .find_map(|((want, got), n)| mismatch(turn, &format!("{path} #{n}"), want, got));
        }
        (Value::Object(wanted), Value::Object(found)) => {
            return wanted.iter().find_map(|(key, want)| {
                let path = format!("{path} {key}");
                match found.get(key) {
                    Some(got) => mismatch(turn, &path, want, got),
                    None => {
                        Some(Failure::new(turn, path, want, format!("no such key in {actual}")))
                    }
                }
            });
        }
        (Value::Object(wanted), Value::String(text)) => match wanted.get("contains") {
            Some(Value::String(fragment)) => wanted.len() == 1 && text.contains(fragment),
            _ => false,
        },
        // YAML reads a phone number without spaces as a number.
        (Value::Number(number), Value::String(text)) => number.to_string() == *text,
        _ => expected == actual,
    };
    (!holds).then(|| Failure::new(turn, path, expected, actual))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn name_the_first_place_that_differs() {
        let actual = json!([{"room": "orchid", "email": null, "reason": "design review"}]);
        let place =
            |expected: Value| mismatch(None, "bookings", &expected, &actual).map(|f| f.what);
        assert_eq!(place(json!([{"email": null, "reason": {"contains": "review"}}])), None);
        assert_eq!(place(json!([])).unwrap(), "bookings");
        assert_eq!(place(json!([{"room": "bamboo"}])).unwrap(), "bookings #1 room");
        assert_eq!(place(json!([{"emial": null}])).unwrap(), "bookings #1 emial");
        assert_eq!(
            place(json!([{"reason": {"contains": "party"}}])).unwrap(),
            "bookings #1 reason"
        );
        assert_eq!(place(json!([{"email": {"contains": "@"}}])).unwrap(), "bookings #1 email");
    }
}
