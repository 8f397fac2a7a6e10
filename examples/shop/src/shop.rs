//! Runs a tool for one customer, at most once for a key, and keeps what it changed.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use anyhow::Context;
use serde_json::Value;

use crate::records::Customer;
use crate::tools;

type Customers = BTreeMap<String, Customer>;

/// The default keeps its records in memory.
#[derive(Default)]
pub struct Shop {
    customers: Mutex<Customers>,
    file: Option<PathBuf>,
}

impl Shop {
    /// The file is created at the first change.
    pub fn open(file: PathBuf) -> anyhow::Result<Self> {
        let customers = match fs::read(&file) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(Customers::new()),
            read => read.and_then(|bytes| Ok(serde_json::from_slice(&bytes)?)),
        };
        let customers = customers.with_context(|| format!("cannot read {}", file.display()))?;
        Ok(Self { customers: Mutex::new(customers), file: Some(file) })
    }

    /// The error is a sentence for the customer.
    pub fn call(&self, tool: &str, arguments: Value) -> Result<Value, String> {
        let tool = tools::ALL.iter().find(|it| it.name == tool).ok_or("There is no such tool.")?;
        let text = |name: &str| {
            let given = arguments[name].as_str().filter(|text| !text.is_empty());
            given.map(str::to_owned).ok_or_else(|| format!("The argument {name} is missing."))
        };
        let (name, key) = (text("customer")?, tool.writes.then(|| text("key")).transpose()?);

        let mut kept = self.customers.lock().unwrap_or_else(PoisonError::into_inner);
        // A copy, so that a change which cannot be saved has not happened.
        let mut customers = kept.clone();
        let customer = customers.entry(name).or_insert_with(|| Customer::sample(kept.len()));
        if let Some(first) = key.as_ref().and_then(|key| customer.written.get(key)) {
            return Ok(first.clone());
        }
        let result = (tool.run)(arguments, customer)?;
        customer.written.extend(key.map(|key| (key, result.clone())));
        if customers != *kept {
            self.save(&customers).map_err(|error| format!("The shop cannot save: {error}."))?;
            *kept = customers;
        }
        Ok(result)
    }

    /// A change and its key reach the disk together or not at all.
    fn save(&self, customers: &Customers) -> io::Result<()> {
        let Some(file) = &self.file else { return Ok(()) };
        let draft = file.with_added_extension("new");
        let mut out = File::create(&draft)?;
        out.write_all(&serde_json::to_vec_pretty(customers)?)?;
        out.sync_all()?;
        fs::rename(draft, file)
    }
}
