//! The shop's tools. Each sees one customer's records and no others.

use schemars::{JsonSchema, schema_for};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::records::{Customer, Order, Status, dollars};

type Outcome = Result<Value, String>;

pub(crate) struct Tool {
    pub(crate) name: &'static str,
    pub(crate) writes: bool,
    pub(crate) run: fn(Value, &mut Customer) -> Outcome,
    schema: fn() -> Value,
}

/// A tool's arguments. The type's doc comment is the tool's description.
trait Call: DeserializeOwned + JsonSchema {
    fn run(self, customer: &mut Customer) -> Outcome;
}

pub(crate) const ALL: [Tool; 8] = [
    read::<ListOrders>("list_orders"),
    read::<GetOrder>("get_order"),
    write::<CancelOrder>("cancel_order"),
    write::<StartReturn>("start_return"),
    read::<ListRefunds>("list_refunds"),
    write::<IssueRefund>("issue_refund"),
    read::<GetAccount>("get_account"),
    write::<UpdateAddress>("update_address"),
];

const fn read<T: Call>(name: &'static str) -> Tool {
    let run = |arguments, customer: &mut Customer| {
        serde_json::from_value::<T>(arguments).map_err(|error| error.to_string())?.run(customer)
    };
    Tool { name, writes: false, run, schema: || schema_for!(T).to_value() }
}

const fn write<T: Call>(name: &'static str) -> Tool {
    Tool { writes: true, ..read::<T>(name) }
}

/// As `tools/list` gives them. All take `customer`, and the writes take an idempotency `key`.
pub fn tools() -> Vec<Value> {
    let describe = |tool: &Tool| {
        let mut own = (tool.schema)();
        let mut required = own["required"].as_array().cloned().unwrap_or_default();
        for name in ["customer"].into_iter().chain(tool.writes.then_some("key")) {
            own["properties"][name] = json!({"type": "string", "minLength": 1});
            required.push(name.into());
        }
        let schema =
            json!({"type": "object", "properties": own["properties"], "required": required});
        json!({"name": tool.name, "description": own["description"], "inputSchema": schema})
    };
    ALL.iter().map(describe).collect()
}

#[derive(Deserialize, JsonSchema)]
#[schemars(inline, description = "An order number, such as ORD-1001.")]
struct OrderId(#[schemars(regex(pattern = "^ORD-[0-9]+$"))] String);

/// List the customer's orders.
#[derive(Deserialize, JsonSchema)]
struct ListOrders {}

impl Call for ListOrders {
    fn run(self, customer: &mut Customer) -> Outcome {
        Ok(listed(customer.orders.iter().collect(), "You have no orders."))
    }
}

/// Look up an order: where it is, its status and its total.
#[derive(Deserialize, JsonSchema)]
struct GetOrder {
    order_id: OrderId,
}

impl Call for GetOrder {
    fn run(self, customer: &mut Customer) -> Outcome {
        Ok(customer.order(&self.order_id.0)?.view())
    }
}

/// Cancel an order that has not been sent yet.
#[derive(Deserialize, JsonSchema)]
struct CancelOrder {
    order_id: OrderId,
}

impl Call for CancelOrder {
    fn run(self, customer: &mut Customer) -> Outcome {
        advance(customer.order(&self.order_id.0)?, Status::Processing, Status::Cancelled)
    }
}

/// Return a delivered order, to send it back.
#[derive(Deserialize, JsonSchema)]
struct StartReturn {
    order_id: OrderId,
    /// Why it is being returned.
    reason: String,
}

impl Call for StartReturn {
    fn run(self, customer: &mut Customer) -> Outcome {
        let order = customer.order(&self.order_id.0)?;
        let returned = advance(order, Status::Delivered, Status::Returned)?;
        order.return_reason = Some(self.reason);
        Ok(returned)
    }
}

/// List the refunds that have been paid.
#[derive(Deserialize, JsonSchema)]
struct ListRefunds {}

impl Call for ListRefunds {
    fn run(self, customer: &mut Customer) -> Outcome {
        let refunded = customer.orders.iter().filter(|order| order.refunded_cents > 0);
        Ok(listed(refunded.collect(), "You have had no refunds."))
    }
}

/// Refund money for an order that was returned or cancelled.
#[derive(Deserialize, JsonSchema)]
struct IssueRefund {
    order_id: OrderId,
    /// The amount in dollars.
    #[schemars(range(min = 0.01))]
    amount: f64,
}

impl Call for IssueRefund {
    fn run(self, customer: &mut Customer) -> Outcome {
        let order = customer.order(&self.order_id.0)?;
        let (id, cents) = (&order.id, (self.amount * 100.0).round() as u64);
        if !matches!(order.status, Status::Returned | Status::Cancelled) {
            return Err(format!("{id} must be returned or cancelled before it can be refunded."));
        }
        // The desk weighs each call alone, so two refunds of 90 would pass a threshold of 100.
        if order.refunded_cents > 0 {
            return Err(format!("{id} has been refunded already."));
        }
        if !(1..=order.paid_cents).contains(&cents) {
            return Err(format!("A refund for {id} can be up to {}.", dollars(order.paid_cents)));
        }
        order.refunded_cents = cents;
        Ok(order.view())
    }
}

/// Show the customer's account and delivery address.
#[derive(Deserialize, JsonSchema)]
struct GetAccount {}

impl Call for GetAccount {
    fn run(self, customer: &mut Customer) -> Outcome {
        let summary = format!("Your delivery address is {}.", customer.address);
        Ok(json!({"address": customer.address, "summary": summary}))
    }
}

/// Change the delivery address.
#[derive(Deserialize, JsonSchema)]
struct UpdateAddress {
    /// The new address.
    address: String,
}

impl Call for UpdateAddress {
    fn run(self, customer: &mut Customer) -> Outcome {
        if self.address.trim().is_empty() {
            return Err("The address is empty.".into());
        }
        customer.address = self.address.trim().into();
        GetAccount {}.run(customer)
    }
}

fn advance(order: &mut Order, from: Status, to: Status) -> Outcome {
    if order.status != from {
        return Err(format!(
            "{} is {}, so it cannot be {}.",
            order.id,
            order.status.name(),
            to.name()
        ));
    }
    order.status = to;
    Ok(order.view())
}

fn listed(orders: Vec<&Order>, if_none: &str) -> Value {
    let lines: Vec<String> = orders.iter().map(|order| format!("- {}", order.summary())).collect();
    let summary = if lines.is_empty() { if_none.to_owned() } else { lines.join("\n") };
    json!({"orders": Value::from_iter(orders.into_iter().map(Order::view)), "summary": summary})
}
