//! The user's details: remembering them, and filling them into a write.

use schemars::JsonSchema;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Read, Scene, ToolError};
use crate::conversation::Profile;
use crate::records::{Contact, Email, Name, Phone, Zone};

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

    async fn run(self, scene: &mut Scene<'_>) -> Result<Value, ToolError> {
        let Self { email, name, phone, timezone } = self;
        scene.check_email(email.as_ref())?;
        scene.dialog.head.profile.merge(Profile { email, name, phone, timezone });
        let now = scene.dialog.now().strftime("%Y-%m-%dT%H:%M%:z").to_string();
        Ok(json!({ "saved": super::arguments::given(&scene.dialog.head.profile), "now": now }))
    }
}

/// The contact arguments of a write: name, phone and email.
pub(super) type ContactArguments<'a> =
    (&'a mut Option<Name>, &'a mut Option<Phone>, &'a mut Option<Email>);

impl Scene<'_> {
    /// A document or a web page must not be able to have mail sent to its author.
    fn check_email(&self, email: Option<&Email>) -> Result<(), ToolError> {
        let given = |email: &Email| {
            self.dialog
                .head
                .given_emails
                .iter()
                .any(|given| given.as_str().eq_ignore_ascii_case(email.as_str()))
        };
        match self.approved || email.is_none_or(given) {
            true => Ok(()),
            false => {
                Err(ToolError::new("email_not_given", self.dialog.phrases().email_not_given.text()))
            }
        }
    }

    /// The contact of a new record. Arguments that the call omits are filled from the context.
    pub(super) fn new_contact(
        &self,
        (name, phone, email): ContactArguments<'_>,
    ) -> Result<Contact, ToolError> {
        self.check_email(email.as_ref())?;
        if !self.approved {
            let known = self.dialog.head.profile.clone();
            *name = name.take().or(known.name);
            *phone = phone.take().or(known.phone);
            *email = email.take().or(known.email);
        }
        let (language, timezone) = (self.dialog.head.language, self.dialog.zone());
        Ok(Contact {
            name: name.clone(),
            phone: phone.clone(),
            email: email.clone(),
            language,
            timezone,
        })
    }

    /// The contact after an update. Only the email comes from the context, and only if there is none.
    pub(super) fn changed_contact(
        &self,
        before: &Contact,
        (name, phone, email): ContactArguments<'_>,
    ) -> Result<Contact, ToolError> {
        self.check_email(email.as_ref().filter(|email| Some(*email) != before.email.as_ref()))?;
        if !self.approved && email.is_none() && before.email.is_none() {
            email.clone_from(&self.dialog.head.profile.email);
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
