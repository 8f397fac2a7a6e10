//! `frontdesk init`: writes a commented configuration to start from.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::Path;

use anyhow::{Context, Result, bail};
use frontdesk_core::config::SAMPLE;

use crate::arguments::Common;
use crate::console::say;
use crate::settings::DEFAULT_FILE;

pub(crate) fn run(common: &Common) -> Result<()> {
    let path = common.config.as_deref().unwrap_or(Path::new(DEFAULT_FILE));
    let name = path.display();
    let unwritable = || format!("cannot write {name}");
    if let Some(folder) = path.parent() {
        fs::create_dir_all(folder).with_context(unwritable)?;
    }
    let mut file = match File::create_new(path) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            bail!("{name} already exists, and was left as it is; name another file with --config")
        }
        created => created.with_context(unwritable)?,
    };
    file.write_all(SAMPLE.as_bytes()).with_context(unwritable)?;
    say(format_args!("Wrote {name}. Set your company's name, rooms and documents in it."))
}
