//! A ticket is three items, written together: the record, and a copy each for its owner's list and
//! for the staff queue of its status. Mail that staff have sorted anew has a fourth.

use super::{Access, Ticket};
use crate::caller::Caller;
use crate::conversation::Conversation;
use crate::error::DeskError;
use crate::ids::{TicketId, UserId};
use crate::ports::{Item, Key};
use crate::services::Services;
use crate::storage::{
    Exported, KeyRange, Page, PersonalData, Result, Transaction, clear, decode, keys, transact,
};

impl Ticket {
    pub(crate) async fn load(tx: &mut Transaction, id: &TicketId) -> Result<Option<Self>> {
        let stored: Option<Self> = tx.read(&keys::ticket(id)).await?;
        Ok(stored.map(|ticket| ticket.under(&tx.services.config)))
    }

    /// With what the caller may do, unless that is nothing.
    pub(crate) async fn load_for(
        tx: &mut Transaction,
        caller: &Caller,
        id: &TicketId,
    ) -> Result<Option<(Self, Access)>> {
        let Some(ticket) = Self::load(tx, id).await? else { return Ok(None) };
        let access = ticket.access(caller, &tx.services.config);
        Ok((access != Access::None).then_some((ticket, access)))
    }

    /// A page of the caller's own, by chat and by mail.
    pub(crate) async fn own(
        services: &Services,
        caller: &Caller,
        cursor: Option<&str>,
        limit: usize,
    ) -> Result<Page<Self>> {
        let lists: Vec<KeyRange> = caller.identities().iter().map(keys::tickets_of).collect();
        let page: Page<Self> = KeyRange::merge(&lists, services, cursor, limit).await?;
        Ok(page.map(|ticket| ticket.under(&services.config)))
    }

    /// It must be new, or have been loaded by `tx`.
    pub(crate) fn save(&self, tx: &mut Transaction) -> Result<()> {
        let before = tx.known(&keys::ticket(&self.id))?;
        before.iter().flat_map(copies).for_each(|key| tx.delete(key));
        self.save_wholes(before.as_ref(), tx);
        for key in copies(self) {
            tx.overwrite(key, self);
        }
        tx.put(keys::ticket(&self.id), self);
        Ok(())
    }

    /// For the commit that closes it: no conversation is left with a person who is not there.
    pub(crate) async fn end_handover(&self, tx: &mut Transaction) -> Result<()> {
        let Some(conversation) = &self.conversation else { return Ok(()) };
        Conversation::end_handover(tx, &self.owner, conversation, &self.id).await
    }
}

impl PersonalData for Ticket {
    fn list(user: &UserId) -> KeyRange {
        keys::tickets_of(user)
    }

    async fn export(
        services: &Services,
        _: &UserId,
        listed: &Item,
        _: u64,
    ) -> Result<Exported<Self>> {
        let ticket = decode::<Self>(listed)?.under(&services.config);
        let bytes = listed.body.len() + ticket.whole_bytes();
        Ok(Exported { records: vec![ticket.with_whole_texts(services).await?], bytes, rest: None })
    }

    async fn erase(services: &Services, _: &UserId, listed: &Item) -> Result<(), DeskError> {
        let listed: Self = decode(listed)?;
        clear(services, &keys::whole_mails(&listed.id)).await?;
        transact(services, || async {
            let mut tx = Transaction::new(services);
            let ticket = Self::load(&mut tx, &listed.id).await?;
            copies(ticket.as_ref().unwrap_or(&listed)).into_iter().for_each(|key| tx.delete(key));
            tx.delete(keys::ticket(&listed.id));
            listed.end_handover(&mut tx).await?;
            listed.conversation.iter().for_each(|id| tx.delete(keys::handover(id)));
            Ok(tx.commit().await?)
        })
        .await
    }
}

fn copies(ticket: &Ticket) -> Vec<Key> {
    let sort = keys::by_time(ticket.created_at, ticket.id.as_str());
    let queue =
        if ticket.is_set_aside() { keys::set_aside() } else { keys::ticket_queue(ticket.status) };
    let corrected = ticket.mail.as_ref().is_some_and(|mail| mail.corrected_to.is_some());
    let ranges = [keys::tickets_of(&ticket.owner), queue]
        .into_iter()
        .chain(corrected.then(keys::corrections));
    ranges.map(|range| range.key(&sort)).collect()
}
