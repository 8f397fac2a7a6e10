//! One module for each command.

pub(crate) mod chat;
pub(crate) mod doctor;
pub(crate) mod init;
pub(crate) mod manifest;
pub(crate) mod publish;
pub(crate) mod route;
pub(crate) mod search;
pub(crate) mod serve;
pub(crate) mod triage;
