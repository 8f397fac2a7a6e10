//! The people who work on tickets. The issuer has the real directory, so the desk knows only those
//! who have come to it.

use serde::{Deserialize, Serialize};

use crate::caller::Caller;
use crate::ids::UserId;
use crate::services::Services;
use crate::storage::{Result, Transaction, decode, keys};

/// Someone as a ticket names them.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Person {
    pub user: UserId,
    pub name: String,
}

impl Person {
    pub(crate) fn of(caller: &Caller) -> Self {
        Self { user: caller.user.clone(), name: caller.name() }
    }
}

/// With the groups that they had at their last visit. Those grant nothing.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct StaffMember {
    pub(crate) person: Person,
    groups: Vec<String>,
}

impl StaffMember {
    pub(crate) fn as_caller(&self) -> Caller {
        Caller { groups: self.groups.clone(), ..Caller::new(self.person.user.clone()) }
    }

    /// By name, and with the caller among them from now on.
    pub(crate) async fn all_with(services: &Services, caller: &Caller) -> Result<Vec<Self>> {
        let own = Self { person: Person::of(caller), groups: caller.groups.clone() };
        let items = keys::staff().items(services).await?;
        let mut all: Vec<Self> = items.iter().map(decode).collect::<Result<_>>()?;
        if !all.contains(&own) {
            let mut tx = Transaction::new(services);
            tx.overwrite(keys::staff_member(&caller.user), &own);
            tx.commit().await?;
            all.retain(|member| member.person.user != caller.user);
            all.push(own);
        }
        all.sort_by_cached_key(|member| crate::language::fold(&member.person.name));
        Ok(all)
    }
}
