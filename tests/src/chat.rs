//! One user's conversation, and the turns that come of it.

use std::fmt;
use std::ops::Deref;

use serde_json::{Map, Value, json};

use crate::{User, eventually};

pub struct Chat {
    user: User,
    id: Option<String>,
    /// Fields that go with the next request only: the desk must keep them.
    extras: Map<String, Value>,
}

impl Chat {
    pub(crate) fn new(user: User) -> Self {
        Self { user, id: None, extras: Map::new() }
    }

    pub fn with_context(mut self, context: Value) -> Self {
        self.extras.insert("context".into(), context);
        self
    }

    pub fn with_email(self, email: &str) -> Self {
        self.with_context(json!({"email": email}))
    }

    pub fn without_confirmation(mut self) -> Self {
        self.extras.insert("require_confirmation".into(), false.into());
        self
    }

    /// The same conversation through another client: after a restart, or as someone else.
    pub fn through(&self, user: User) -> Self {
        Self { id: self.id.clone(), ..Self::new(user) }
    }

    pub fn id(&self) -> &str {
        self.id.as_deref().expect("nothing has been said yet")
    }

    /// The conversation's route, with `rest` after it.
    pub fn path(&self, rest: &str) -> String {
        format!("/v1/conversations/{}{rest}", self.id())
    }

    /// Sends a message and waits until its turn has settled.
    #[track_caller]
    pub fn say(&mut self, message: &str) -> Turn {
        let turn = self.submit(json!({"message": message}), 25);
        self.settled(&turn)
    }

    /// Sends a message, and does not wait.
    #[track_caller]
    pub fn start(&mut self, message: &str) -> Turn {
        self.submit(json!({"message": message}), 0)
    }

    /// Approves all that `shown` asks to be confirmed.
    #[track_caller]
    pub fn approve(&mut self, shown: &Turn) -> Turn {
        let turn = self.submit(shown.decision(true), 25);
        self.settled(&turn)
    }

    #[track_caller]
    pub fn decline(&mut self, shown: &Turn) -> Turn {
        let turn = self.submit(shown.decision(false), 25);
        self.settled(&turn)
    }

    /// Asks for one write, approves it if the desk asks, and gives the id on its receipt.
    #[track_caller]
    pub fn get_done(&mut self, message: &str) -> String {
        let turn = self.say(message);
        if turn["status"] == "needs_confirmation" { self.approve(&turn) } else { turn }.receipt()
    }

    /// Like `get_done`, and checks that the desk asks first if, and only if, it `confirms`:
    /// until then the records at `list` must stay as they were.
    #[track_caller]
    pub fn write(&mut self, message: &str, confirms: bool, list: &str) -> String {
        let before = self.user.list(list);
        let mut turn = self.say(message);
        if confirms {
            assert_eq!(self.user.list(list), before, "written before its approval");
            turn = self.approve(&turn);
        }
        turn.expect("done").receipt()
    }

    #[track_caller]
    pub fn settled(&self, turn: &Turn) -> Turn {
        if turn["status"] != "working" {
            return turn.clone();
        }
        eventually("the turn to settle", || {
            let turn = self.user.get(&turn.path("?wait=25")).ok();
            (turn["status"] != "working").then_some(Turn(turn))
        })
    }

    #[track_caller]
    fn submit(&mut self, mut body: Value, wait: u32) -> Turn {
        body["conversation_id"] = json!(self.id);
        body.as_object_mut().unwrap().append(&mut self.extras);
        let answer = self.user.post(&format!("/v1/chat?wait={wait}"), body);
        let turn = Turn(answer.expect(if answer.status == 202 { 202 } else { 200 }));
        self.id = Some(turn.text("conversation_id").to_owned());
        turn
    }
}

/// The JSON of a turn.
#[derive(Clone)]
pub struct Turn(pub Value);

impl Turn {
    #[track_caller]
    pub fn text(&self, field: &str) -> &str {
        self[field].as_str().unwrap()
    }

    /// The turn's route, with `rest` after it.
    pub fn path(&self, rest: &str) -> String {
        let (conversation, turn) = (self.text("conversation_id"), self.text("turn_id"));
        format!("/v1/conversations/{conversation}/turns/{turn}{rest}")
    }

    #[track_caller]
    pub fn expect(self, status: &str) -> Self {
        assert_eq!(self["status"], status, "{self}");
        self
    }

    /// One field of each item of one of the turn's arrays.
    pub fn each(&self, array: &str, field: &str) -> Vec<Value> {
        self[array].as_array().unwrap().iter().map(|item| item[field].clone()).collect()
    }

    /// The id on the turn's one receipt.
    #[track_caller]
    pub fn receipt(&self) -> String {
        let [Value::String(id)] = &self.each("receipts", "id")[..] else {
            panic!("expected one receipt in {self}");
        };
        id.clone()
    }

    /// Asserts that the turn settled with a reply, and neither wrote nor asked to.
    #[track_caller]
    pub fn expect_no_write(self) -> Self {
        assert_eq!(self["receipts"], json!([]), "{self}");
        assert_ne!(self.text("reply").trim(), "", "{self}");
        self.expect("done")
    }

    /// The body that decides all of the turn's pending actions.
    #[track_caller]
    pub fn decision(&self, approve: bool) -> Value {
        assert_eq!(self["status"], "needs_confirmation", "{self}");
        let decide = |id| json!({"action_id": id, "approve": approve});
        let decisions: Vec<_> = self.each("pending", "action_id").into_iter().map(decide).collect();
        json!({"conversation_id": self["conversation_id"], "decisions": decisions})
    }
}

impl Deref for Turn {
    type Target = Value;

    fn deref(&self) -> &Value {
        &self.0
    }
}

impl fmt::Display for Turn {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
