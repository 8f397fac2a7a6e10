//! Thumbs up and down, and replies for staff to look at. A review names nobody: only its author's
//! partition points to it.

use std::collections::BTreeSet;

use jiff::Timestamp;
use jiff::civil::Date;
use jiff::tz::TimeZone;
use serde::{Deserialize, Serialize};

use crate::articles::Article;
use crate::caller::Caller;
use crate::contact::{Profile, anonymize, names_in};
use crate::error::DeskError;
use crate::ids::{AgentName, ConversationId, TurnId, UserId, digest};
use crate::language::{clip, gist};
use crate::ports::{Concern, Item, Key};
use crate::services::Services;
use crate::storage::{
    Exported, KeyRange, Page, Paging, PersonalData, Result, Transaction, decode, delete, keys,
};

const DAY_MICROSECONDS: i64 = 86_400_000_000;
/// How many of a day's reviews in format 1 can be paged through.
const OLD_REVIEWS_A_DAY: usize = 1_000;
/// Each is classified, and compared with the others.
const REVIEWS_IN_A_REPORT: usize = 3_000;
const TEXT_LIMIT: usize = 4_000;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Rating {
    Up,
    Down,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum ReviewKind {
    Downvoted,
    Unanswered,
}

/// A reply for staff to look at. It does not say who asked, and contact details are masked.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Review {
    pub kind: ReviewKind,
    pub question: String,
    pub reply: String,
    pub agent: AgentName,
    pub comment: Option<String>,
    /// In UTC. A time would help to tell who asked.
    pub date: Date,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct RatedTurn {
    pub conversation: ConversationId,
    pub turn: TurnId,
    pub rating: Rating,
}

impl ReviewKind {
    fn list(self) -> KeyRange {
        keys::reviews(match self {
            Self::Downvoted => "downvoted",
            Self::Unanswered => "unanswered",
        })
    }

    fn name(self, turn: &TurnId) -> String {
        digest(format!("{self:?}{turn}").as_bytes())
    }
}

impl Review {
    fn is_harmless(&self, services: &Services) -> bool {
        let mut written = std::iter::once(&self.question).chain(&self.comment);
        written.all(|text| services.classifier.concern(text) == Concern::None)
    }

    /// Format 1 has a turn's time in the key, and has reviews that may be reports. Neither is shown.
    pub(crate) async fn page(
        services: &Services,
        kind: ReviewKind,
        paging: &Paging,
    ) -> Result<Page<Self>, DeskError> {
        let (list, (cursor, limit)) = (kind.list(), paging.checked()?);
        let mut cursor = cursor.map(str::to_owned);
        if let Some((day, name)) = cursor.as_deref().and_then(day_and_name) {
            let last = format!("{:018}", day.saturating_add(DAY_MICROSECONDS));
            let old =
                list.between(services, &format!("{day:018}~"), &last, OLD_REVIEWS_A_DAY).await?;
            let found = old.iter().find(|item| item.key.sort.ends_with(name));
            cursor = found.map(|item| list.cursor(item)).or(cursor);
        }
        let is_listed = &Self::test_for(services, kind).await?;
        let keep = |reviews: Vec<Self>| async move {
            Ok(reviews.into_iter().map(|it| Some(it).filter(is_listed)).collect())
        };
        let page = KeyRange::sift(&[list], services, cursor.as_deref(), limit, keep).await?;
        Ok(Page { next: page.next.as_deref().and_then(by_day), ..page })
    }

    pub(crate) async fn unanswered_between(
        services: &Services,
        first: Date,
        last: Date,
    ) -> Result<Vec<Self>> {
        let midnight = |day: Date| {
            TimeZone::UTC.to_timestamp(day.into()).unwrap_or(Timestamp::MAX).as_microsecond()
        };
        let [low, high] = [midnight(first), midnight(last).saturating_add(DAY_MICROSECONDS - 1)]
            .map(|it| format!("{:018}", it.max(0)));
        let (kind, high) = (ReviewKind::Unanswered, high + "~");
        let items = kind.list().between(services, &low, &high, REVIEWS_IN_A_REPORT).await?;
        let mut reviews: Vec<Self> = items.iter().map(decode).collect::<Result<_>>()?;
        reviews.retain(Self::test_for(services, kind).await?);
        Ok(reviews)
    }

    /// A question leaves the list for as long as an article answers it.
    async fn test_for(services: &Services, kind: ReviewKind) -> Result<impl Fn(&Self) -> bool> {
        let articles =
            if kind == ReviewKind::Unanswered { Article::all(services).await? } else { Vec::new() };
        let answered: BTreeSet<String> = articles.iter().flat_map(Article::questions).collect();
        Ok(move |it: &Self| !answered.contains(&gist(&it.question)) && it.is_harmless(services))
    }
}

fn day_and_name(sort: &str) -> Option<(i64, &str)> {
    let (time, name) = sort.split_once('-')?;
    Some((time.parse::<i64>().ok()? / DAY_MICROSECONDS * DAY_MICROSECONDS, name))
}

fn by_day(sort: &str) -> Option<String> {
    day_and_name(sort).map(|(day, name)| format!("{day:018}-{name}"))
}

/// The turn that a review is about.
pub(crate) struct Reviewed<'a> {
    pub(crate) kind: ReviewKind,
    pub(crate) caller: &'a Caller,
    pub(crate) turn: &'a TurnId,
    pub(crate) at: Timestamp,
}

impl Reviewed<'_> {
    /// The review's key and that of the pointer to it: in format 1, and now.
    fn keys(&self) -> [[Key; 2]; 2] {
        let timed = keys::by_time(self.at, &self.kind.name(self.turn));
        let lists = [self.kind.list(), keys::reviews_of(&self.caller.user)];
        let sorts = [timed.clone(), by_day(&timed).unwrap_or_default()];
        sorts.map(|sort| lists.each_ref().map(|list| list.key(&sort)))
    }

    /// Unless it may be a report. `texts` are the question and the reply.
    pub(crate) fn file(
        &self,
        tx: &mut Transaction,
        profile: &Profile,
        agent: &AgentName,
        texts: [&str; 2],
        comment: Option<&str>,
    ) {
        let [question, reply] = texts.map(str::to_owned);
        let (agent, date) = (agent.clone(), TimeZone::UTC.to_datetime(self.at).date());
        let comment = comment.map(str::to_owned);
        let mut review = Review { kind: self.kind, question, reply, agent, comment, date };
        if !review.is_harmless(&tx.services) {
            return;
        }
        let claims = ["sub", "name", "given_name", "family_name"].map(|it| self.caller.claim(it));
        let names = claims.into_iter().flatten().chain(profile.name.iter().map(|it| it.as_str()));
        let written = std::iter::once(&review.question).chain(&review.comment);
        let names: Vec<String> =
            names.map(String::from).chain(written.flat_map(|it| names_in(it))).collect();
        for text in [&mut review.question, &mut review.reply].into_iter().chain(&mut review.comment)
        {
            *text = clip(&anonymize(text, &names), TEXT_LIMIT);
        }
        let ([_, [key, pointer]], expiry) = (self.keys(), tx.services.expiry());
        tx.overwrite(pointer, &key).expires_at = expiry;
        tx.overwrite(key, &review).expires_at = expiry;
    }

    pub(crate) fn withdraw(&self, tx: &mut Transaction) {
        self.keys().into_iter().flatten().for_each(|key| tx.delete(key));
    }
}

/// Deletes the ratings and reviews of a user's turns.
pub(crate) async fn forget(services: &Services, user: &UserId, turns: &[TurnId]) -> Result<()> {
    let kinds = [ReviewKind::Downvoted, ReviewKind::Unanswered];
    let named = |turn: &TurnId| kinds.map(|it| it.name(turn)).into_iter().chain([turn.to_string()]);
    let names: BTreeSet<String> = turns.iter().flat_map(named).collect();
    let is_named =
        |item: &Item| item.key.sort.split_once('-').is_some_and(|it| names.contains(it.1));
    for rating in RatedTurn::list(user).items(services).await?.into_iter().filter(is_named) {
        delete(services, vec![rating.key]).await?;
    }
    for pointer in Review::list(user).items(services).await?.into_iter().filter(is_named) {
        delete(services, vec![decode(&pointer)?, pointer.key]).await?;
    }
    Ok(())
}

impl PersonalData for RatedTurn {
    fn list(user: &UserId) -> KeyRange {
        keys::ratings_of(user)
    }

    async fn export(_: &Services, _: &UserId, listed: &Item, _: u64) -> Result<Exported<Self>> {
        Ok(Exported::whole(listed, [decode(listed)?]))
    }
}

impl PersonalData for Review {
    fn list(user: &UserId) -> KeyRange {
        keys::reviews_of(user)
    }

    async fn export(
        services: &Services,
        _: &UserId,
        listed: &Item,
        _: u64,
    ) -> Result<Exported<Self>> {
        let stored = services.store.get(&[decode(listed)?]).await?.pop().flatten();
        let review = stored.as_ref().map(decode).transpose()?;
        Ok(Exported::whole(stored.as_ref().unwrap_or(listed), review))
    }

    async fn erase(services: &Services, _: &UserId, listed: &Item) -> Result<(), DeskError> {
        Ok(delete(services, vec![decode(listed)?]).await?)
    }
}
