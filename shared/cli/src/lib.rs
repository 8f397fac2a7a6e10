//! The local program.
