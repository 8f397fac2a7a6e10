//! Weighs every category at once, with a model call for each, and takes the best.

use futures_util::future::try_join_all;
use jiff::SignedDuration;
use schemars::JsonSchema;
use serde::Deserialize;

use super::{Letter, Triage};
use crate::config::Category;
use crate::conversation::{Entry, Event, Profile};
use crate::engine::Engine;
use crate::ids::{AgentName, TurnId};
use crate::language::{clip, one_line};
use crate::ports::{Block, Brief, Message, ModelError, ModelRequest, Role, Stop};
use crate::records::Priority;
use crate::request::NOTES;
use crate::tools::spec;

const READ_CHARS: usize = 6_000;
/// Two confidences this close are a tie.
const TIE: f64 = 0.05;
const MAX_ACTIONS: usize = 5;

/// Report how well the mail fits your category.
#[derive(Deserialize, JsonSchema)]
struct Assessment {
    /// From 0 to 1.
    confidence: f64,
    /// One sentence.
    reason: String,
    priority: Option<Priority>,
    /// What the sender wants, in a sentence or two.
    summary: String,
    /// Up to three next steps for staff.
    #[serde(default)]
    actions: Vec<String>,
}

pub(super) async fn weigh(engine: &Engine, letter: &Letter) -> Result<Triage, ModelError> {
    let config = engine.desk().config();
    let categories = &config.triage.categories;
    let assessments =
        try_join_all(categories.iter().map(|category| assess(engine, letter, category))).await?;
    let all_answered = assessments.iter().all(Option::is_some);
    let mut ranked: Vec<_> = categories
        .iter()
        .zip(assessments)
        .filter_map(|(category, assessment)| Some((category, assessment?)))
        .collect();
    ranked.sort_by(|(_, a), (_, b)| b.confidence.total_cmp(&a.confidence));
    let runner_up = ranked.get(1).map(|(_, assessment)| assessment.confidence);
    let Some((category, best)) = ranked.into_iter().next() else {
        return Ok(unsorted(engine, letter));
    };
    let line = |text: &String| clip(&one_line(text), 500);
    let tied = runner_up.is_some_and(|second| best.confidence - second < TIE);
    Ok(Triage {
        category: category.name.clone(),
        confidence: best.confidence,
        reason: line(&best.reason),
        priority: best.priority.unwrap_or_default(),
        summary: Some(line(&best.summary))
            .filter(|summary| !summary.is_empty())
            .unwrap_or_else(|| letter.gist()),
        actions: best.actions.iter().take(MAX_ACTIONS).map(line).collect(),
        needs_human: tied || !all_answered || best.confidence < config.triage.min_confidence,
    })
}

/// For a mail that no model has judged.
pub(super) fn unsorted(engine: &Engine, letter: &Letter) -> Triage {
    let config = engine.desk().config();
    Triage {
        category: config
            .triage
            .categories
            .first()
            .map(|category| category.name.clone())
            .unwrap_or_default(),
        confidence: 0.0,
        reason: letter.phrases(config).mail_unsorted.text().into(),
        priority: Priority::Normal,
        summary: letter.gist(),
        actions: Vec::new(),
        needs_human: true,
    }
}

/// `None` if the model's answer cannot be used.
async fn assess(
    engine: &Engine,
    letter: &Letter,
    category: &Category,
) -> Result<Option<Assessment>, ModelError> {
    let request = request(engine, letter, category);
    let response = engine.call_model(&request, None).await?;
    let input = response.blocks.iter().find_map(|block| match block {
        Block::ToolCall(call) if request.tools.iter().any(|tool| tool.name == call.name) => {
            Some(&call.input)
        }
        _ => None,
    });
    let assessment = input
        .filter(|_| response.stop == Stop::Complete)
        .and_then(|input| Assessment::deserialize(input).ok());
    Ok(assessment.filter(|assessment| (0.0..=1.0).contains(&assessment.confidence)))
}

fn request(engine: &Engine, letter: &Letter, category: &Category) -> ModelRequest {
    let (desk, config) = (engine.desk(), engine.desk().config());
    let tool = spec::<Assessment>(&format!("assess_{}", category.name));
    let listed: Vec<String> = config
        .triage
        .categories
        .iter()
        .map(|each| format!("- {}: {}", each.name, each.description))
        .collect();
    let instructions = include_str!("../../assets/prompts/triage.md")
        .trim_end()
        .replace("{category}", &category.name)
        .replace("{tool}", &tool.name)
        .replace("{company}", &config.company.name)
        .replace("{categories}", &listed.join("\n"));
    let (subject, text) = (clip(&one_line(&letter.subject), 300), clip(&letter.text, READ_CHARS));
    let mail = serde_json::json!({
        "sender_domain": letter.from.as_ref().map(|from| from.domain()),
        "subject": subject,
        "text": text,
        "attachments": letter.attachment_names(),
    });
    let (agent, turn) = (AgentName::triage(), TurnId::mint(desk.entropy()));
    let now = desk.now().to_zoned_datetime(config.company.timezone.time_zone());
    let event = Event::User { text: format!("{subject}\n\n{text}") };
    let entry = Entry {
        position: 0,
        turn: turn.clone(),
        at: desk.now(),
        agent: agent.clone(),
        task: None,
        event,
    };
    ModelRequest {
        agent,
        instructions,
        situation: NOTES.today.fill(&[("date", &now.date())]),
        messages: vec![Message {
            role: Role::User,
            blocks: vec![Block::Text(NOTES.mail.fill(&[("mail", &mail)]))],
        }],
        tools: vec![tool],
        loop_model: None,
        deadline: desk.now() + SignedDuration::from_secs(config.limits.turn_seconds.min(45).into()),
        brief: Brief {
            language: letter.language(config),
            now,
            profile: Profile::default(),
            turn,
            task: None,
            entries: vec![entry],
        },
    }
}
