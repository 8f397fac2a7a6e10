//! The evaluation harness.
