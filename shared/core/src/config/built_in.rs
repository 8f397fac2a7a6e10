//! The built-in agents, and what each declares about itself. The engine knows none of them by name.

use crate::ids::AgentName;

pub(crate) struct Behaviour {
    pub(super) name: &'static str,
    /// What the router is told, unless the configuration says otherwise.
    pub(crate) description: &'static str,
    pub(crate) prompt: &'static str,
    /// Those of its tools that change a record.
    pub(crate) writes: &'static [&'static str],
    /// It reads documents or web pages, which could put words in its mouth.
    pub(super) reads_sources: bool,
    /// The documents are searched for each question before its model is asked.
    pub(crate) searches_first: bool,
    /// A reply with a source ends its task, and one without is listed for staff as unanswered.
    pub(crate) answers_questions: bool,
    /// It gives steps to try. Its task then outlasts a digression, and steps without a source are marked.
    pub(crate) advises: bool,
    /// Its task ends when the message goes on to this agent, which is told what was tried.
    pub(crate) escalates_to: Option<&'static str>,
    /// It passes conversations to a person, since only its role may write their ticket.
    pub(super) opens_handovers: bool,
}

/// That of an agent which the configuration adds.
const PLAIN: Behaviour = Behaviour {
    name: "",
    description: "",
    prompt: include_str!("../../assets/prompts/custom.md"),
    writes: &[],
    reads_sources: false,
    searches_first: false,
    answers_questions: false,
    advises: false,
    escalates_to: None,
    opens_handovers: false,
};

pub(super) static BUILT_IN: [Behaviour; 5] = [
    Behaviour { name: "primary", prompt: include_str!("../../assets/prompts/primary.md"), ..PLAIN },
    Behaviour {
        name: "faq",
        description: "Questions about company policy, benefits and procedures: leave, holidays, pay, insurance, expenses, travel, remote work, conduct.",
        prompt: include_str!("../../assets/prompts/faq.md"),
        reads_sources: true,
        searches_first: true,
        answers_questions: true,
        ..PLAIN
    },
    Behaviour {
        name: "ticket",
        description: "Open a support ticket, or check, list, answer, change or cancel the employee's tickets.",
        prompt: include_str!("../../assets/prompts/ticket.md"),
        writes: &["create_ticket", "update_ticket", "comment_ticket", "cancel_ticket"],
        opens_handovers: true,
        ..PLAIN
    },
    Behaviour {
        name: "it",
        description: "Troubleshooting and how-to for computers, phones, passwords, email, networks, VPN, printers and software.",
        prompt: include_str!("../../assets/prompts/it.md"),
        reads_sources: true,
        searches_first: true,
        advises: true,
        escalates_to: Some("ticket"),
        ..PLAIN
    },
    Behaviour {
        name: "booking",
        description: "Find or book a meeting room, or check, list, move or cancel the employee's bookings.",
        prompt: include_str!("../../assets/prompts/booking.md"),
        writes: &["book_room", "update_booking", "cancel_booking"],
        ..PLAIN
    },
];

impl AgentName {
    pub fn is_built_in(&self) -> bool {
        BUILT_IN.iter().any(|agent| self == agent.name)
    }

    pub(crate) fn behaviour(&self) -> &'static Behaviour {
        BUILT_IN.iter().find(|agent| self == agent.name).unwrap_or(&PLAIN)
    }

    pub(crate) fn for_handovers() -> Option<Self> {
        BUILT_IN.iter().find(|agent| agent.opens_handovers)?.name.parse().ok()
    }
}
