//! Lists, and the pages that keep each answer within what Lambda can return.

use std::io;

use axum::Json;
use frontdesk_core::views::{self, DeskError};
use serde::{Deserialize, Serialize};
use utoipa::{IntoParams, ToSchema};

use super::each;
use crate::Problem;

/// Lambda's limit is 6 MB for the whole response, which holds the body as a JSON string.
const PAGE_BYTES: usize = 5_000_000;

/// One page of a list.
#[derive(Serialize, ToSchema)]
pub(crate) struct List<T> {
    items: Vec<T>,
    /// The `cursor` of the next page, or null on the last.
    next: Option<String>,
}

impl<T: Serialize> List<T> {
    /// A list that is never paged.
    pub(crate) fn whole(items: impl IntoIterator<Item: Into<T>>) -> Self {
        Self { items: each(items), next: None }
    }

    /// The page that was asked for or, if that is too large, a shorter one.
    pub(crate) async fn read<V: Into<T>, F>(
        paging: Paging,
        read: impl Fn(views::Paging) -> F,
    ) -> Result<Json<Self>, Problem>
    where
        F: Future<Output = Result<views::Page<V>, DeskError>>,
    {
        let Paging { cursor, mut limit } = paging;
        loop {
            let page = read(views::Paging { cursor: cursor.clone(), limit }).await?;
            let list = Self { items: each(page.items), next: page.next };
            let fitting = fitting(&list.items);
            if fitting >= list.items.len() || limit == Some(1) {
                return Ok(Json(list));
            }
            limit = Some(limit.map_or(fitting, |limit| fitting.min(limit - 1)));
        }
    }

    /// As much as fits of a list that has been read whole. Its cursor is the number left behind.
    pub(crate) fn rest(all: impl IntoIterator<Item: Into<T>>, cursor: Option<usize>) -> Self {
        let skipped = cursor.unwrap_or(0);
        let mut items: Vec<T> = each(all.into_iter().skip(skipped));
        let fitting = fitting(&items);
        let next = (fitting < items.len()).then(|| (skipped + fitting).to_string());
        items.truncate(fitting);
        Self { items, next }
    }
}

/// How many fit in a page, from the first. At least one, or a reader could never go on.
fn fitting(items: &[impl Serialize]) -> usize {
    let mut size = EscapedSize(0);
    let fits = |item: &_| serde_json::to_writer(&mut size, item).is_ok() && size.0 <= PAGE_BYTES;
    items.iter().map(fits).take_while(|fits| *fits).count().max(1)
}

/// Counts the bytes that JSON takes within a JSON string.
struct EscapedSize(usize);

impl io::Write for EscapedSize {
    fn write(&mut self, json: &[u8]) -> io::Result<usize> {
        self.0 += json.len() + json.iter().filter(|byte| matches!(byte, b'"' | b'\\')).count();
        Ok(json.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct Paging {
    /// The `next` of the page before.
    cursor: Option<String>,
    /// A page of large items has fewer.
    #[param(minimum = 1, maximum = 100, default = 50)]
    limit: Option<usize>,
}

impl From<Paging> for views::Paging {
    fn from(Paging { cursor, limit }: Paging) -> Self {
        Self { cursor, limit }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn go_on_where_a_list_that_was_read_whole_stopped() {
        let all = ["a", "b", "c"].map(|letter| letter.repeat(2_000_000));
        let first = List::<String>::rest(all.clone(), None);
        let second = List::<String>::rest(all.clone(), first.next.unwrap().parse().ok());
        assert_eq!((first.items.len(), second.next), (2, None));
        assert!([first.items, second.items].concat() == all);
    }
}
