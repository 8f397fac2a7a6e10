//! Owed mail. A notice is stored with the change that it reports, and deleted once it is sent.

use super::{Ledger, decode, keys};
use crate::engine::StepError;
use crate::ports::{
    Change, Expect, MailError, MailRef, Mailer, Notice, Signal, Store, Subject, Write,
};

impl Ledger {
    /// Owes a mail about a record that this transaction writes, if it has an address that may be mailed.
    pub(crate) fn notify(&mut self, change: Change, subject: Subject) {
        let (owner, contact, record) = match &subject {
            Subject::Ticket(ticket) => (&ticket.owner, &ticket.contact, keys::ticket(&ticket.id)),
            Subject::Booking(booking) => {
                (&booking.owner, &booking.contact, keys::booking(&booking.id))
            }
        };
        let config = self.desk.config();
        let Some(to) = contact.email.clone().filter(|to| config.mail.allows(to)) else { return };
        let mail = MailRef {
            user: owner.clone(),
            record: subject.id().to_owned(),
            sequence: self.version(&record),
            trace_id: self.trace_id.clone(),
        };
        let notice = Notice {
            to,
            company: config.company.name.clone(),
            language: contact.language,
            timezone: contact.timezone.to_string(),
            change,
            sequence: mail.sequence,
            at: self.desk.now(),
            subject,
        };
        let item = self.overwrite(keys::mail(&mail.user, &mail.record, mail.sequence), &notice);
        item.signal = Some(Signal::Mail(mail));
    }
}

/// Sends the notice if it is still owed. After an error, the signal should be delivered again.
///
/// SES has no idempotency token, so a mail goes twice if the process dies between the send and the
/// delete that records it.
#[tracing::instrument(skip_all, fields(trace_id = mail.trace_id, record = mail.record))]
pub async fn deliver(
    store: &dyn Store,
    mailer: &dyn Mailer,
    mail: &MailRef,
) -> Result<(), StepError> {
    let key = keys::mail(&mail.user, &mail.record, mail.sequence);
    let Some(item) = store.get(std::slice::from_ref(&key)).await?.pop().flatten() else {
        return Ok(());
    };
    match mailer.send(&decode(&item)?).await {
        Ok(()) => {}
        Err(error @ MailError::Rejected(_)) => {
            tracing::error!(%error, "a notification was dropped")
        }
        Err(error) => return Err(error.into()),
    }
    Ok(store.commit(vec![Write::Delete { key, expect: Expect::Any }]).await?)
}
