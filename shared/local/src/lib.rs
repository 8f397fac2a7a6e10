//! The whole desk in one process, kept in one folder. SQLite stands in for DynamoDB, tasks for
//! the queues and their Lambdas, and `.eml` files for SES.
//!
//! [`DataFolder::open`] takes the folder, and [`DataFolder::start`] gives a [`RunningDesk`].
//!
//! This crate is internal. The public interface is the HTTP API and the command line.

mod files;
mod folder;
mod mail_folder;
mod private;
mod running;
mod sqlite;
mod worker;

pub use folder::{DataFolder, OpenError};
pub use running::RunningDesk;
