//! Lists of tickets. All open rows are read in one request, and are counted, searched and sorted
//! here, so there is no index that could disagree with them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::atomic::Ordering;

use futures_util::future::try_join_all;
use jiff::{SignedDuration, Timestamp};

use super::views::{Counts, Filter, Listed, Order};
use super::work::user_named;
use super::{Desk, TIME_FOR_ONE_REQUEST};
use crate::caller::Caller;
use crate::conversation::Conversation;
use crate::error::{DeskError, Result};
use crate::ids::TicketId;
use crate::language::Wanted;
use crate::storage::keys::ConversationKeys;
use crate::storage::{KeyRange, Page, Paging, Transaction};
use crate::tickets::{Access, Party, Row, Ticket, TicketStatus, WholeTicket, move_old_queues};

/// A handover in which staff spoke last is live for this long.
const LIVE_FOR: SignedDuration = SignedDuration::from_mins(30);
const MAX_SEARCH_CHARS: usize = 200;

impl Desk {
    /// How many of the newest finished tickets, and of the canceled, a search or a filter covers.
    pub const CLOSED_REACH: usize = 1_000;

    /// The caller's own.
    pub async fn tickets(&self, caller: &Caller, paging: Paging) -> Result<Page<WholeTicket>> {
        let (cursor, limit) = paging.checked()?;
        let page = Row::own(&self.services, &caller.identities(), cursor, limit).await?;
        self.whole(caller, page.map(Listed::from), Order::Newest).await
    }

    /// All that the caller may work on, open or closed, and by default newest first.
    pub async fn ticket_queue(
        &self,
        caller: &Caller,
        filter: Filter,
        paging: Paging,
    ) -> Result<Page<WholeTicket>> {
        let order = filter.sort.unwrap_or(Order::Newest);
        let page = if filter.is_plain() && order == Order::Newest {
            self.prepare_lists(caller).await?;
            // In the order in which tickets move, so one that moves meanwhile is not missed.
            let all = &TicketStatus::ALL[1..];
            let lists = Vec::from_iter(
                filter.status.as_ref().map_or(all, std::slice::from_ref).iter().map(|it| it.list()),
            );
            self.browse(caller, &lists, &filter, &paging).await?
        } else {
            let open = self.open_rows(caller).await?;
            let open = self.listed(open, order == Order::Priority).await?;
            self.select(caller, open, &filter, order, true, &paging).await?
        };
        self.whole(caller, page, order).await
    }

    /// The staff's view: rows, by default the open ones by priority, and counts of all that is open.
    pub async fn queue(
        &self,
        caller: &Caller,
        filter: Filter,
        paging: Paging,
    ) -> Result<(Page<Listed>, Counts)> {
        let mut open = self.listed(self.open_rows(caller).await?, true).await?;
        let counts = Counts::of(&open, caller);
        let page = match filter.status {
            Some(status) if !status.is_open() && filter.is_plain() => {
                self.browse(caller, &[status.list()], &filter, &paging).await?
            }
            _ => {
                if filter.q.is_none() && filter.joined_to.is_none() {
                    fold_joined(&mut open);
                }
                let order = filter.sort.unwrap_or(Order::Priority);
                self.select(caller, open, &filter, order, filter.q.is_some(), &paging).await?
            }
        };
        self.audit_reads(
            caller,
            "list_ticket",
            Vec::from_iter(page.items.iter().map(|it| it.row.as_read())),
        )
        .await?;
        Ok((page, counts))
    }

    /// The part of a list that the caller may work on.
    pub(super) async fn work_list(
        &self,
        caller: &Caller,
        list: KeyRange,
        paging: Paging,
    ) -> Result<Page<WholeTicket>> {
        self.require_team(caller)?;
        let page = self.browse(caller, &[list], &Filter::default(), &paging).await?;
        self.whole(caller, page, Order::Newest).await
    }

    pub(crate) async fn prepare_lists(&self, caller: &Caller) -> Result<()> {
        self.require_team(caller)?;
        if !self.lists_are_ready.load(Ordering::Relaxed) {
            let is_over =
                move_old_queues(&self.services, self.now() + TIME_FOR_ONE_REQUEST).await?;
            self.lists_are_ready.store(is_over, Ordering::Relaxed);
        }
        Ok(())
    }

    /// Those that the caller may work on.
    pub(super) async fn open_rows(&self, caller: &Caller) -> Result<Vec<Row>> {
        self.prepare_lists(caller).await?;
        let mut rows = Row::open(&self.services).await?;
        rows.retain(|row| row.access(caller, self.config()) == Access::Team);
        Ok(rows)
    }

    /// Only a conversation knows whether it is with a person, so those are read if that is wanted.
    async fn listed(&self, open: Vec<Row>, with_live: bool) -> Result<Vec<Listed>> {
        let (mut tx, now) = (Transaction::new(&self.services), self.now());
        let keys = |row: &Row| {
            let is_recent = row.waiting_for == Party::Staff || now < row.updated_at + LIVE_FOR;
            let conversation = row.conversation.as_ref().filter(|_| with_live && is_recent);
            conversation.map(|id| ConversationKeys::new(&row.owner, id))
        };
        tx.fetch(Vec::from_iter(open.iter().filter_map(keys).map(|keys| keys.head()))).await?;
        let mut joined: BTreeMap<TicketId, usize> = BTreeMap::new();
        open.iter()
            .filter_map(Row::joined_to)
            .for_each(|to| *joined.entry(to.clone()).or_default() += 1);
        let list = |row: Row| {
            let conversation =
                keys(&row).map(|keys| Conversation::fetched(&tx, &keys)).transpose()?.flatten();
            Ok(Listed {
                is_live: conversation.is_some_and(|it| it.with_human() == Some(&row.id)),
                is_overdue: row.is_overdue(now),
                joined: joined.get(&row.id).copied().unwrap_or(0),
                row,
            })
        };
        open.into_iter().map(list).collect()
    }

    /// Newest first, however far back.
    async fn browse(
        &self,
        caller: &Caller,
        lists: &[KeyRange],
        filter: &Filter,
        paging: &Paging,
    ) -> Result<Page<Listed>> {
        let wanted = &self.test_for(caller, filter)?;
        let keep = |rows: Vec<Row>| async move {
            Ok(rows.into_iter().map(|row| Some(row.under(self.config())).filter(wanted)).collect())
        };
        let (cursor, limit) = paging.checked()?;
        Ok(KeyRange::sift(lists, &self.services, cursor, limit, keep).await?.map(Listed::from))
    }

    /// From the open rows, and the closed ones within reach if they or a closed status are asked for.
    async fn select(
        &self,
        caller: &Caller,
        mut all: Vec<Listed>,
        filter: &Filter,
        order: Order,
        with_closed: bool,
        paging: &Paging,
    ) -> Result<Page<Listed>> {
        let ((cursor, limit), wanted) = (paging.checked()?, self.test_for(caller, filter)?);
        let may_be_closed = !filter.overdue && filter.waiting_for.is_none();
        let closed = [TicketStatus::Finished, TicketStatus::Canceled].into_iter();
        let closed = closed.filter(|it| {
            may_be_closed && filter.status.map_or(with_closed, |status| status == *it)
        });
        let lists = Vec::from_iter(closed.map(TicketStatus::list));
        let read = lists.iter().map(|list| list.newest(&self.services, None, Self::CLOSED_REACH));
        let mut more = Row::read(
            &self.services,
            &try_join_all(read).await?.into_iter().flatten().collect::<Vec<_>>(),
        )?;
        if let Some(id) = filter.q.as_ref().and_then(|q| q.parse::<TicketId>().ok()) {
            more.extend(
                Ticket::load(&mut Transaction::new(&self.services), &id)
                    .await?
                    .as_ref()
                    .map(Row::from),
            );
        }
        all.extend(more.into_iter().map(Listed::from));
        let mut seen = BTreeSet::new();
        all.retain(|it| wanted(&it.row) && seen.insert(it.row.id.clone()));
        let mut placed = Vec::from_iter(all.into_iter().map(|it| (order.place(&it), it)));
        placed.retain(|(place, _)| cursor.is_none_or(|cursor| place.as_str() <= cursor));
        placed.sort_unstable_by(|(a, _), (b, _)| b.cmp(a));
        let next = placed.get(limit).map(|(place, _)| place.clone());
        Ok(Page { items: placed.into_iter().take(limit).map(|(_, it)| it).collect(), next })
    }

    fn test_for(&self, caller: &Caller, filter: &Filter) -> Result<impl Fn(&Row) -> bool> {
        if filter.q.as_ref().is_some_and(|q| q.chars().count() > MAX_SEARCH_CHARS) {
            return Err(DeskError::Invalid(format!(
                "q has more than {MAX_SEARCH_CHARS} characters"
            )));
        }
        let team = filter.team.as_deref().map(|name| self.team(name)).transpose()?;
        let assignee = match filter.assignee.as_deref() {
            Some(none) if none.eq_ignore_ascii_case("none") => Some(None),
            typed => typed.map(|typed| user_named(caller, typed)).transpose()?.map(Some),
        };
        let search = filter.q.as_deref().map(|q| (Wanted::new(q), q.parse::<TicketId>().ok()));
        let now = self.now();
        Ok(move |row: &Row| {
            filter.status.is_none_or(|status| status == row.status)
                && filter.priority.is_none_or(|priority| priority == row.priority)
                && filter.waiting_for.is_none_or(|party| party == row.waiting_for)
                && filter.joined_to.as_ref().is_none_or(|lead| row.joined_to() == Some(lead))
                && (!filter.overdue || row.is_overdue(now))
                && team.as_ref().is_none_or(|team| *team == row.team)
                && assignee
                    .as_ref()
                    .is_none_or(|user| user.as_ref() == row.assignee.as_ref().map(|it| &it.user))
                && search
                    .as_ref()
                    .is_none_or(|(words, id)| id.as_ref() == Some(&row.id) || row.has(words))
                && row.access(caller, self.config()) == Access::Team
        })
    }

    /// A page that would be too large ends early.
    async fn whole(
        &self,
        caller: &Caller,
        page: Page<Listed>,
        order: Order,
    ) -> Result<Page<WholeTicket>> {
        let rows = Vec::from_iter(page.items.iter().map(|it| &it.row));
        let found = WholeTicket::of_rows(&self.services, caller, &rows).await?;
        let next = page.items.get(found.len()).map(|it| order.place(it)).or(page.next);
        let items = Vec::from_iter(found.into_iter().flatten());
        self.audit_reads(
            caller,
            "list_ticket",
            Vec::from_iter(items.iter().map(|it| it.as_read())),
        )
        .await?;
        Ok(Page { items, next })
    }
}

/// Leaves out the tickets that their lead stands for.
fn fold_joined(open: &mut Vec<Listed>) {
    let leads: BTreeSet<TicketId> =
        open.iter().filter(|it| it.joined > 0).map(|it| it.row.id.clone()).collect();
    open.retain(|it| {
        it.row.joined.as_ref().is_none_or(|joined| joined.has_news || !leads.contains(&joined.to))
    });
}

impl Filter {
    /// Whether it thins a list out so little that the list can be read page by page.
    fn is_plain(&self) -> bool {
        *self
            == Self {
                status: self.status,
                team: self.team.clone(),
                sort: self.sort,
                ..Self::default()
            }
    }
}

impl Order {
    /// The greatest comes first. It serves as a cursor.
    fn place(self, Listed { row, is_live, .. }: &Listed) -> String {
        if self == Self::Newest || !row.status.is_open() {
            return row.place();
        }
        // Every closed ticket's place starts with a 0.
        let soonest = |at: Timestamp| Timestamp::MAX.as_microsecond() - at.as_microsecond();
        let (due, oldest) = (row.due_at.map_or(0, soonest), soonest(row.created_at));
        format!("{}{}{due:018}{oldest:018}-{}", 1 + u8::from(*is_live), row.priority as u8, row.id)
    }
}

impl From<Row> for Listed {
    fn from(row: Row) -> Self {
        Self { row, is_live: false, is_overdue: false, joined: 0 }
    }
}

impl Counts {
    fn of(open: &[Listed], caller: &Caller) -> Self {
        let mut counts = Self { open: open.len(), ..Self::default() };
        for Listed { row, is_live, is_overdue, .. } in open {
            counts.mine +=
                usize::from(row.assignee.as_ref().is_some_and(|it| it.user == caller.user));
            counts.unassigned += usize::from(row.assignee.is_none());
            counts.waiting += usize::from(row.waiting_for == Party::Requester);
            counts.overdue += usize::from(*is_overdue);
            counts.live += usize::from(*is_live);
            *counts.teams.entry(row.team.clone()).or_default() += 1;
            counts.priorities[row.priority as usize] += 1;
        }
        counts
    }
}
