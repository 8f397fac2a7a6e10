//! How anything is kept in the store: keys, transactions, lists, the audit trail and the outbox.
//! It knows of no kind of record.

mod audit;
pub(crate) mod keys;
pub mod outbox;
mod pages;
mod personal;
mod races;
mod transaction;

pub use audit::AuditRecord;
pub(crate) use pages::KeyRange;
pub use pages::{Page, Paging};
pub(crate) use personal::{
    Exported, Part, PersonalData, Place, clear, delete, delete_listed, erase_all,
};
pub(crate) use races::{Races, transact};
pub(crate) use transaction::{Transaction, decode};

pub(crate) type Result<T, E = crate::ports::StoreError> = std::result::Result<T, E>;
