//! Asks a model how well a mail fits the categories, each of which is a tool, and takes the best.

use futures_util::future::try_join_all;
use jiff::SignedDuration;
use schemars::JsonSchema;
use serde::Deserialize;

use super::IncomingMail;
use crate::config::{Category, Priority};
use crate::engine::Engine;
use crate::ids::AgentName;
use crate::language::{clip, one_line};
use crate::ports::{ModelError, ModelRequest, Stop};
use crate::request::{self, NOTES};
use crate::tickets::Triage;
use crate::tools::{offer_teams, spec};
use crate::transcript::Event;

const READ_CHARS: usize = 6_000;
/// Two confidences this close are a tie.
const TIE: f64 = 0.05;
const MAX_ACTIONS: usize = 5;

#[derive(Clone, Copy)]
pub(super) enum Judge {
    Configured,
    Offline,
}

/// Report how well the mail fits this category.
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
    team: Option<String>,
    /// True if it tells of harassment, a threat or other misconduct.
    sensitive: Option<bool>,
}

pub(super) async fn weigh(
    engine: &Engine,
    mail: &IncomingMail,
    judge: Judge,
) -> Result<Triage, ModelError> {
    let config = &engine.services().config;
    let categories = &config.triage.categories;
    let shares = categories.chunks(if config.triage.call_each_category { 1 } else { usize::MAX });
    let answers = try_join_all(shares.map(|share| assess(engine, mail, share, judge))).await?;
    let all_answered = answers.iter().all(|answer| !answer.is_empty());
    let mut ranked: Vec<_> = answers.into_iter().flatten().collect();
    ranked.sort_by(|(_, a), (_, b)| b.confidence.total_cmp(&a.confidence));
    let sensitive = ranked.iter().any(|(_, assessment)| assessment.sensitive == Some(true));
    let runner_up = ranked.get(1).map(|(_, assessment)| assessment.confidence);
    let Some((category, best)) = ranked.into_iter().next() else {
        return Ok(mail.unsorted(config, mail.phrases(config).mail_unsorted.text()));
    };
    let line = |text: &String| clip(&one_line(text), 500);
    let summary = line(&best.summary);
    let tied = runner_up.is_some_and(|second| best.confidence - second < TIE);
    Ok(Triage {
        category: category.name.clone(),
        confidence: best.confidence,
        reason: line(&best.reason),
        priority: best.priority.unwrap_or_default(),
        summary: if summary.is_empty() { mail.gist() } else { summary },
        actions: best.actions.iter().take(MAX_ACTIONS).map(line).collect(),
        needs_human: tied || !all_answered || best.confidence < config.triage.min_confidence,
        team: best.team,
        sensitive,
    })
}

/// Those of the categories for which the model gives an answer that can be used.
async fn assess<'a>(
    engine: &Engine,
    mail: &IncomingMail,
    categories: &'a [Category],
    judge: Judge,
) -> Result<Vec<(&'a Category, Assessment)>, ModelError> {
    let request = request(engine, mail, categories);
    let response = match (judge, engine.model().offline()) {
        (Judge::Configured, _) => engine.call_model(&request, None).await?,
        (Judge::Offline, Some(offline)) => offline.respond(&request, &|_| {}).await?,
        (Judge::Offline, None) => return Ok(Vec::new()),
    };
    let answers = categories.iter().zip(&request.tools).filter_map(|(category, tool)| {
        let call = response.calls().find(|call| call.name == tool.name)?;
        let assessment = Assessment::deserialize(&call.input).ok()?;
        (0.0..=1.0).contains(&assessment.confidence).then_some((category, assessment))
    });
    Ok(answers.filter(|_| response.stop == Stop::Complete).collect())
}

fn request(engine: &Engine, mail: &IncomingMail, categories: &[Category]) -> ModelRequest {
    let (services, config) = (engine.services(), &engine.services().config);
    let tools = categories.iter().map(|category| {
        let mut tool = spec::<Assessment>(&format!("assess_{}", category.name));
        offer_teams(&mut tool, config);
        tool
    });
    let line = |each: &Category| format!("- {}: {}", each.name, each.description);
    let listed: Vec<String> = config.triage.categories.iter().map(line).collect();
    let instructions = include_str!("../../assets/prompts/triage.md")
        .trim_end()
        .replace("{company}", &config.company.name)
        .replace("{categories}", &listed.join("\n"));
    let (subject, text) = (clip(&one_line(&mail.subject), 300), clip(&mail.text, READ_CHARS));
    let shown = serde_json::json!({
        "sender_domain": mail.from.as_ref().map(|from| from.domain()),
        "subject": subject,
        "text": text,
        "attachments": mail.attachment_names(),
    });
    let (told, event) = (
        NOTES.mail.fill(&[("mail", &shown)]),
        Event::User { text: format!("{subject}\n\n{text}") },
    );
    let request =
        request::single(services, AgentName::triage(), mail.language(config), told, event);
    let deadline =
        services.now() + SignedDuration::from_secs(config.limits.turn_seconds.min(45).into());
    ModelRequest { instructions, tools: tools.collect(), deadline, ..request }
}
