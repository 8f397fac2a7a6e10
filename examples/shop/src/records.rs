//! What the shop knows about a customer.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

const FIRST_ORDER: usize = 1001;
/// Every new customer starts with these, so that there is something to try.
const SAMPLE_ORDERS: [(&str, u64, Status); 3] = [
    ("Trail jacket", 18_000, Status::Delivered),
    ("Wool socks", 2_400, Status::Delivered),
    ("Camp lantern", 4_500, Status::Processing),
];

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Customer {
    pub(crate) address: String,
    pub(crate) orders: Vec<Order>,
    /// The result of each write, by its idempotency key.
    pub(crate) written: BTreeMap<String, Value>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Order {
    pub(crate) id: String,
    pub(crate) item: String,
    pub(crate) paid_cents: u64,
    pub(crate) refunded_cents: u64,
    pub(crate) status: Status,
    pub(crate) return_reason: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Status {
    Processing,
    Delivered,
    Returned,
    Cancelled,
}

impl Customer {
    /// `earlier` is the number of customers so far, which keeps order ids apart.
    pub(crate) fn sample(earlier: usize) -> Self {
        let numbers = FIRST_ORDER + earlier * SAMPLE_ORDERS.len()..;
        let orders = numbers.zip(SAMPLE_ORDERS).map(|(number, (item, paid_cents, status))| Order {
            id: format!("ORD-{number}"),
            item: item.into(),
            paid_cents,
            refunded_cents: 0,
            status,
            return_reason: None,
        });
        Self {
            address: "1 Sample Street".into(),
            orders: orders.collect(),
            written: BTreeMap::new(),
        }
    }

    /// Another customer's order looks like one that does not exist.
    pub(crate) fn order(&mut self, id: &str) -> Result<&mut Order, String> {
        let found = self.orders.iter_mut().find(|order| order.id == id);
        found.ok_or_else(|| format!("There is no order {id}."))
    }
}

impl Order {
    pub(crate) fn summary(&self) -> String {
        let Self { id, item, paid_cents, refunded_cents, status, .. } = self;
        let line = format!("{id}: {item}, {}, {}", dollars(*paid_cents), status.name());
        match refunded_cents {
            0 => line,
            cents => format!("{line}, {} refunded", dollars(*cents)),
        }
    }

    pub(crate) fn view(&self) -> Value {
        json!({
            "order_id": self.id,
            "item": self.item,
            "total": self.paid_cents as f64 / 100.0,
            "refunded": self.refunded_cents as f64 / 100.0,
            "status": self.status.name(),
            "summary": self.summary(),
        })
    }
}

impl Status {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Processing => "processing",
            Self::Delivered => "delivered",
            Self::Returned => "returned",
            Self::Cancelled => "cancelled",
        }
    }
}

pub(crate) fn dollars(cents: u64) -> String {
    format!("${}.{:02}", cents / 100, cents % 100)
}
