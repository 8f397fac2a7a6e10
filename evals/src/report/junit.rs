//! The report as JUnit XML, for a CI system's test view.

use super::{Check, Report};

impl Report {
    pub(crate) fn junit(&self) -> String {
        let checks = self.checks();
        let skipped = self.dialogs.as_ref().map_or(&[][..], |dialogs| &dialogs.skipped);
        let mut xml = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n\
             <testsuite name=\"evals\" tests=\"{}\" failures=\"{}\" skipped=\"{}\">\n",
            checks.len() + skipped.len(),
            checks.iter().filter(|check| check.fault.is_some()).count(),
            skipped.len(),
        );
        let mut case = |group: &str, name: &str, content: &str| {
            xml += &format!(
                "<testcase classname=\"{group}\" name=\"{}\">{content}</testcase>\n",
                escape(name)
            );
        };
        for Check { group, name, fault } in &checks {
            let failure = fault.as_deref().map(|fault| {
                let message = escape(fault.lines().next().unwrap_or_default());
                format!("<failure message=\"{message}\">{}</failure>", escape(fault))
            });
            case(group, name, &failure.unwrap_or_default());
        }
        skipped.iter().for_each(|name| case("dialogs", name, "<skipped/>"));
        xml + "</testsuite>\n</testsuites>\n"
    }
}

/// XML has no way to write most control characters, so they are left out.
fn escape(text: &str) -> String {
    let writable = |c: &char| matches!(c, '\n' | '\t' | ' '..='\u{fffd}' | '\u{10000}'..);
    let text: String = text.chars().filter(writable).collect();
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
