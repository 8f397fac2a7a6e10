//! The user's details: remembering them, and filling them into a write.

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Read, Result, ToolContext, ToolError};
use crate::contact::{Contact, Email, Name, Phone, Profile, Zone};

/// Remember details that the employee gave about themselves, for the rest of the conversation.
#[derive(Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub(super) struct UpdateContext {
    email: Option<Email>,
    name: Option<Name>,
    phone: Option<Phone>,
    /// An IANA name, such as Asia/Ho_Chi_Minh.
    timezone: Option<Zone>,
}

impl Read for UpdateContext {
    const NAME: &'static str = "update_context";

    async fn run(self, context: &mut ToolContext<'_>) -> Result<Value> {
        let Self { email, name, phone, timezone } = self;
        context.check_email(email.as_ref())?;
        context.conversation.learn(Profile { email, name, phone, timezone });
        let now = context.now().strftime("%Y-%m-%dT%H:%M%:z").to_string();
        Ok(json!({ "saved": super::arguments::given(context.conversation.profile()), "now": now }))
    }
}

/// The contact arguments of a write: name, phone and email.
pub(super) type ContactArguments<'a> =
    (&'a mut Option<Name>, &'a mut Option<Phone>, &'a mut Option<Email>);

/// Borrows them from a call, so that it stays one flat type, as its schema is.
macro_rules! contact_of {
    ($call:ident) => {
        (&mut $call.customer_name, &mut $call.customer_phone, &mut $call.email)
    };
}
pub(super) use contact_of;

impl ToolContext<'_> {
    /// A document or a web page must not be able to have mail sent to its author.
    fn check_email(&self, email: Option<&Email>) -> Result<()> {
        match self.approved || email.is_none_or(|email| self.conversation.has_given(email)) {
            true => Ok(()),
            false => Err(ToolError::new("email_not_given", self.phrases().email_not_given.text())),
        }
    }

    /// The contact of a new record. Arguments that the call omits are filled from the context.
    pub(super) fn new_contact(&self, given: ContactArguments<'_>) -> Result<Contact> {
        let (name, phone, email) = given;
        self.check_email(email.as_ref())?;
        let known = self.conversation.contact();
        if !self.approved {
            *name = name.take().or(known.name);
            *phone = phone.take().or(known.phone);
            *email = email.take().or(known.email);
        }
        Ok(Contact { name: name.clone(), phone: phone.clone(), email: email.clone(), ..known })
    }

    /// The contact after an update. Only the email comes from the context, and only if there is none.
    pub(super) fn changed_contact(
        &self,
        before: &Contact,
        (name, phone, email): ContactArguments<'_>,
    ) -> Result<Contact> {
        self.check_email(email.as_ref().filter(|email| Some(*email) != before.email.as_ref()))?;
        if !self.approved && email.is_none() && before.email.is_none() {
            email.clone_from(&self.conversation.profile().email);
        }
        let before = before.clone();
        Ok(Contact {
            name: name.clone().or(before.name),
            phone: phone.clone().or(before.phone),
            email: email.clone().or(before.email),
            ..before
        })
    }
}
