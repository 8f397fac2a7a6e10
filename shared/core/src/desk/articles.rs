//! Staff write, change and withdraw articles.

use super::{Desk, checked_text};
use crate::articles::{Article, ArticleDraft};
use crate::caller::Caller;
use crate::contact::without_person;
use crate::error::{DeskError, Result};
use crate::ids::{ArticleId, TicketId};
use crate::language::{clip, one_line};
use crate::storage::{Page, Paging, Transaction, keys, transact};

const TITLE_CHARS: usize = 300;
const BODY_CHARS: usize = 8_000;
const MISSING: DeskError = DeskError::NotFound("article");

impl Desk {
    pub async fn articles(&self, caller: &Caller, paging: Paging) -> Result<Page<Article>> {
        self.require_team(caller)?;
        keys::articles().page(&self.services, &paging).await
    }

    /// A start for one: the ticket's title and the staff's replies, without who asked. Nothing is stored.
    pub async fn draft_article(&self, caller: &Caller, id: &TicketId) -> Result<ArticleDraft> {
        let ticket = self.ticket_for_staff(caller, id).await?;
        if ticket.is_discreet() {
            return Err(DeskError::Conflict(format!(
                "{id} is confidential, and every employee can be given an article"
            )));
        }
        let replies = ticket
            .comments
            .iter()
            .filter(|it| it.by_staff && !it.redacted)
            .map(|it| it.text.as_str());
        let [title, body] = [ticket.content.clone(), Vec::from_iter(replies).join("\n\n")]
            .map(|text| without_person(&text, &ticket.contact));
        Ok(ArticleDraft { title, body: clip(&body, BODY_CHARS), question: None })
    }

    /// A new one, or that with this id. `version` is the one that the caller has seen.
    pub async fn save_article(
        &self,
        caller: &Caller,
        id: Option<&ArticleId>,
        version: Option<u64>,
        draft: ArticleDraft,
    ) -> Result<Article> {
        self.require_team(caller)?;
        let line = |field, text: &str| checked_text(field, &one_line(text), TITLE_CHARS);
        let draft = ArticleDraft {
            title: line("title", &draft.title)?,
            body: checked_text("body", &draft.body, BODY_CHARS)?,
            question: draft.question.map(|question| line("question", &question)).transpose()?,
        };
        transact(&self.services, || async {
            let mut tx = Transaction::traced(&self.services);
            let (id, before) = match id {
                Some(id) => (id.clone(), Some(Article::load(&mut tx, id).await?.ok_or(MISSING)?)),
                None => (ArticleId::mint(&*self.services.entropy, self.now()), None),
            };
            if let Some(before) =
                before.as_ref().filter(|it| version.is_some_and(|seen| seen != it.version))
            {
                return Err(DeskError::Stale(format!(
                    "{} has changed the article since you read it",
                    before.author_name
                )));
            }
            let version = before.map_or(1, |before| before.version + 1);
            let article = Article {
                id,
                version,
                draft: draft.clone(),
                author_name: caller.name(),
                updated_at: self.now(),
            };
            article.save(&mut tx).await?;
            tx.audit(&caller.user, &caller.user, "save_article", article.id.as_str());
            tx.commit().await?;
            Ok(article)
        })
        .await
    }

    pub async fn withdraw_article(&self, caller: &Caller, id: &ArticleId) -> Result<()> {
        self.require_team(caller)?;
        transact(&self.services, || async {
            let mut tx = Transaction::traced(&self.services);
            Article::load(&mut tx, id).await?.ok_or(MISSING)?.withdraw(&mut tx).await?;
            tx.audit(&caller.user, &caller.user, "withdraw_article", id.as_str());
            Ok(tx.commit().await?)
        })
        .await
    }
}
