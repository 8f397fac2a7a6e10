//! Who the caller is, and all that is stored about them.

use frontdesk_core::config::Config;
use frontdesk_core::ids::AgentName;
use frontdesk_core::views::{self, Caller};
use serde::Serialize;
use utoipa::ToSchema;

use super::approval::Approval;
use super::attachment::Attachment;
use super::booking::Booking;
use super::conversation::{Conversation, Message};
use super::review::{Rating, Review};
use super::ticket::Ticket;
use super::{Time, each, texts};

#[derive(Serialize, ToSchema)]
pub(crate) struct Me {
    user_id: String,
    staff: bool,
    company: String,
    /// The company's.
    timezone: String,
    agents: Vec<Agent>,
    /// Those that mail is sorted into.
    categories: Vec<String>,
    teams: Vec<Team>,
}

#[derive(Serialize, ToSchema)]
struct Team {
    name: String,
    confidential: bool,
    /// The caller is in its group.
    member: bool,
}

#[derive(Serialize, ToSchema)]
struct Agent {
    name: String,
    /// A first message to suggest, from a configured agent's examples.
    example: Option<String>,
}

impl Agent {
    fn new(name: &AgentName, config: &Config) -> Self {
        let settings = config.agents.get(name).filter(|agent| agent.routable);
        let example = settings.and_then(|agent| agent.examples.first().cloned());
        Self { name: name.to_string(), example }
    }
}

/// Who did what to which record, and when.
#[derive(Serialize, ToSchema)]
pub(crate) struct AuditRecord {
    actor: String,
    /// A tool's name, `approve`, `decline`, or a staff action.
    action: String,
    /// The record's id, or a decision's tool and action id.
    subject: String,
    time: Time,
    trace_id: String,
}

#[derive(Serialize, ToSchema)]
pub(crate) struct Export {
    user_id: String,
    conversations: Vec<Transcript>,
    tickets: Vec<Ticket>,
    bookings: Vec<Booking>,
    approvals: Vec<Approval>,
    ratings: Vec<RatedTurn>,
    reviews: Vec<Review>,
    audit: Vec<AuditRecord>,
    /// Those that are on no ticket. `GET /v1/attachments/{id}` gives the bytes of these and the others.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    attachments: Vec<Attachment>,
    /// Those that are joined to the account.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    chats: Vec<ChatUser>,
    /// The `cursor` of the next part, which may go on with the last conversation's messages.
    #[serde(skip_serializing_if = "Option::is_none")]
    next: Option<String>,
}

/// Someone as a company's chat knows them.
#[derive(Serialize, ToSchema)]
pub(crate) struct ChatUser {
    /// `slack` or `teams`.
    chat: String,
    name: Option<String>,
    email: Option<String>,
    timezone: Option<String>,
}

impl From<views::ChatUser> for ChatUser {
    fn from(views::ChatUser { home, profile, .. }: views::ChatUser) -> Self {
        Self {
            chat: home.chat().into(),
            name: profile.name.map(|it| it.to_string()),
            email: profile.email.map(|it| it.to_string()),
            timezone: profile.timezone.map(|it| it.to_string()),
        }
    }
}

#[derive(Serialize, ToSchema)]
struct Transcript {
    #[serde(flatten)]
    conversation: Conversation,
    messages: Vec<Message>,
}

#[derive(Serialize, ToSchema)]
struct RatedTurn {
    conversation_id: String,
    turn_id: String,
    rating: Rating,
}

impl Me {
    pub(crate) fn new(caller: &Caller, config: &Config) -> Self {
        Self {
            user_id: caller.user.to_string(),
            staff: caller.is_staff(),
            company: config.company.name.clone(),
            timezone: config.company.timezone.to_string(),
            agents: config.agent_names().iter().map(|name| Agent::new(name, config)).collect(),
            categories: texts(&config.triage.category_names()),
            teams: Vec::from_iter(config.team_names().iter().map(|name| Team {
                name: name.to_string(),
                confidential: config.is_confidential(name),
                member: config.is_member(caller, name),
            })),
        }
    }
}

impl From<views::AuditRecord> for AuditRecord {
    fn from(
        views::AuditRecord { actor, action, subject, at, trace_id, .. }: views::AuditRecord,
    ) -> Self {
        Self { actor: actor.to_string(), action, subject, time: at.into(), trace_id }
    }
}

impl Export {
    pub(crate) fn new(caller: &Caller, export: views::Export) -> Self {
        // Without `..`, so that a new kind of record cannot be left out.
        let views::Export {
            conversations,
            tickets,
            bookings,
            ratings,
            reviews,
            approvals,
            audit,
            attachments,
            chats,
            next,
        } = export;
        let conversations = conversations.into_iter().map(|whole| Transcript {
            conversation: whole.summary.into(),
            messages: each(whole.messages),
        });
        let ratings = ratings.into_iter().map(|rated| RatedTurn {
            conversation_id: rated.conversation.to_string(),
            turn_id: rated.turn.to_string(),
            rating: rated.rating.into(),
        });
        Self {
            user_id: caller.user.to_string(),
            chats: each(chats),
            conversations: conversations.collect(),
            tickets: each(tickets),
            bookings: each(bookings),
            approvals: each(approvals),
            ratings: ratings.collect(),
            reviews: each(reviews),
            audit: each(audit),
            attachments: each(attachments),
            next,
        }
    }
}
