//! Prints each finding as it is made, since a check can take half a minute.

use std::fmt::Display;

use anyhow::{Result, ensure};

use crate::console::say;

#[derive(Default)]
pub(super) struct Report {
    faults: usize,
    unprinted: Option<anyhow::Error>,
}

impl Report {
    pub(super) fn fine(&mut self, subject: &str, found: impl Display) {
        self.print("ok", subject, found);
    }

    /// For what is switched off, and may be meant to be.
    pub(super) fn note(&mut self, subject: &str, found: impl Display) {
        self.print("note", subject, found);
    }

    pub(super) fn fault(&mut self, subject: &str, found: impl Display, cure: impl Display) {
        self.faults += 1;
        self.print("FAULT", subject, format_args!("{found}\nCure: {cure}"));
    }

    /// A check that could not be made is not passed.
    pub(super) fn unchecked(&mut self, subject: &str, cause: impl Display, action: &str) {
        let cure = format_args!("Run this with credentials that are allowed {action}.");
        self.fault(subject, format_args!("could not be checked: {cause}"), cure);
    }

    fn print(&mut self, verdict: &str, subject: &str, found: impl Display) {
        let line = format!("{verdict:6}{subject}: {found}").replace('\n', "\n      ");
        self.unprinted = self.unprinted.take().or(say(line).err());
    }

    pub(super) fn conclude(self) -> Result<()> {
        let plural = if self.faults == 1 { "" } else { "s" };
        ensure!(self.faults == 0, "found {} fault{plural}", self.faults);
        self.unprinted.map_or_else(|| say("No fault was found."), Err)
    }
}
