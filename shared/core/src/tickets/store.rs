//! A ticket's items, written together: the record, what is new in its thread, and a row each for its
//! owner's list and for the staff's. Mail that staff have sorted anew has a third row.

use super::thread::Post;
use super::{Access, Comment, Row, Ticket};
use crate::caller::Caller;
use crate::ids::TicketId;
use crate::ports::Key;
use crate::storage::{Result, Transaction, keys};
use crate::uploads::{OnTicket, Upload};

impl Ticket {
    /// The record alone.
    pub(crate) async fn load(tx: &mut Transaction, id: &TicketId) -> Result<Option<Self>> {
        tx.fetch([keys::ticket(id)]).await?;
        Self::known(tx, id)
    }

    /// As `tx` has read it, or would leave it.
    pub(crate) fn known(tx: &Transaction, id: &TicketId) -> Result<Option<Self>> {
        let key = keys::ticket(id);
        Ok(tx.known(&key)?.map(|mut ticket: Self| {
            ticket.0.version = tx.version(&key);
            ticket.under(&tx.services.config)
        }))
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

    /// Oldest first.
    pub(crate) async fn latest_comments(
        &self,
        tx: &mut Transaction,
        count: usize,
    ) -> Result<Vec<Comment>> {
        let wanted = self.comment_count().saturating_sub(count)..self.comment_count();
        tx.fetch(self.comment_keys(wanted.clone())).await?;
        self.known_comments(tx, wanted)
    }

    /// Takes the text and the files out of a comment, and says whether there is such a one.
    pub(crate) async fn redact_comment(
        &mut self,
        tx: &mut Transaction,
        position: usize,
        placeholder: &str,
    ) -> Result<bool> {
        let wanted = position..self.comment_count().min(position.saturating_add(1));
        tx.fetch(self.comment_keys(wanted.clone())).await?;
        let Some(comment) = self.known_comments(tx, wanted)?.pop() else { return Ok(false) };
        for file in &comment.attachments {
            Upload::erase(&tx.services, &file.id).await?;
        }
        comment.whole.iter().for_each(|whole| whole.delete(tx, &self.id, position + 1));
        self.redact(position, &comment, placeholder);
        Ok(true)
    }

    pub(super) fn comment_keys(&self, positions: std::ops::Range<usize>) -> Vec<Key> {
        let stored = positions.filter(|position| *position >= self.inline_comments.len());
        stored.map(|position| keys::in_thread(&self.id, "comment", position)).collect()
    }

    pub(super) fn known_comments(
        &self,
        tx: &Transaction,
        positions: std::ops::Range<usize>,
    ) -> Result<Vec<Comment>> {
        let read = |position| match self.inline_comments.get(position) {
            Some(inline) => Ok(Some(Comment::clone(inline))),
            None => tx.known(&keys::in_thread(&self.id, "comment", position)),
        };
        positions.map(read).filter_map(Result::transpose).collect()
    }

    /// It must be new, or have been loaded by `tx`. `ticketing::save` also sees to its reminder.
    pub(crate) async fn save(&mut self, tx: &mut Transaction) -> Result<()> {
        let (id, key) = (self.id.clone(), keys::ticket(&self.id));
        let before: Option<Self> = tx.known(&key)?;
        let mut files = Vec::new();
        match &before {
            Some(before) => before.unlist(tx),
            None => {
                files.extend(self.attachments.iter().map(|file| (file.id.clone(), false)));
                self.mail.iter().flat_map(|it| &it.whole).for_each(|whole| whole.save(tx, &id, 0));
            }
        }
        for (number, post) in std::mem::take(&mut self.0.thread.unsaved) {
            match &post {
                Post::Comment(comment) => {
                    tx.overwrite(keys::in_thread(&id, "comment", number), comment)
                }
                Post::Note(note) => tx.overwrite(keys::in_thread(&id, "note", number), note),
                Post::Change(change) => {
                    tx.overwrite(keys::in_thread(&id, "change", number), change)
                }
            };
            if let Post::Comment(it) | Post::Note(it) = &post {
                it.whole.iter().for_each(|whole| whole.save(tx, &id, number + 1));
                let private = matches!(post, Post::Note(_));
                files.extend(it.attachments.iter().map(|file| (file.id.clone(), private)));
            }
        }
        tx.fetch(Vec::from_iter(files.iter().map(|(file, _)| keys::upload(file)))).await?;
        for (file, private) in files {
            Upload::put_on(tx, &file, OnTicket { ticket: id.clone(), private }).await?;
        }
        self.0.version = tx.version(&key) + 1;
        let row = Row::from(&*self);
        for key in self.row_keys() {
            tx.overwrite(key, &row);
        }
        tx.put(key, self);
        Ok(())
    }

    /// Deletes its rows, wherever the stored format has them.
    pub(super) fn unlist(&self, tx: &mut Transaction) {
        self.row_keys().into_iter().for_each(|key| tx.delete(key));
        if tx.stored(&keys::ticket(&self.id)).is_none_or(|item| item.format < 3) {
            tx.delete(keys::old_ticket_queue(self.status).key(&self.place()));
        }
    }

    fn place(&self) -> String {
        keys::by_time(self.created_at, self.id.as_str())
    }

    fn row_keys(&self) -> Vec<Key> {
        let list = if self.is_set_aside() { keys::set_aside() } else { self.status.list() };
        let corrected = self.mail.as_ref().is_some_and(|mail| mail.corrected_to.is_some());
        let lists = [keys::tickets_of(&self.owner), list]
            .into_iter()
            .chain(corrected.then(keys::corrections));
        lists.map(|list| list.key(&self.place())).collect()
    }
}
