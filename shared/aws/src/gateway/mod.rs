//! What API Gateway adds to a request: the verified claims, and the stage in the path.

mod identity;
mod stage;

pub use identity::Directory;
pub use stage::split_stage;
