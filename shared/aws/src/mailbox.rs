//! Mail that SES has received: an event with the verdicts, and the message itself in S3.

use aws_config::SdkConfig;
use frontdesk_core::ports::Unavailable;
use frontdesk_core::triage::Verdicts;
use serde::Deserialize;

use crate::s3::{Bucket, Object};

/// SES's event, or a batch from the queue where Lambda put such events after they failed.
///
/// It reads only what is used. The stock type insists on headers that a real mail may lack.
#[derive(Debug, Deserialize)]
pub struct MailEvent {
    #[serde(rename = "Records")]
    records: Vec<Record>,
}

#[derive(Debug, Deserialize)]
#[serde(untagged)]
enum Record {
    Received { ses: Arrival },
    Retried { body: String },
}

#[derive(Debug, Deserialize)]
pub struct Arrival {
    mail: Mail,
    receipt: Receipt,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Mail {
    /// SES's own id, which is also the object's key.
    message_id: String,
}

#[derive(Debug, Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Receipt {
    spam_verdict: Verdict,
    virus_verdict: Verdict,
    dmarc_verdict: Verdict,
}

#[derive(Debug, Default, Deserialize)]
struct Verdict {
    status: String,
}

impl MailEvent {
    pub fn arrivals(self) -> Result<Vec<Arrival>, Unavailable> {
        let mut arrivals = Vec::new();
        for record in self.records {
            match record {
                Record::Received { ses } => arrivals.push(ses),
                Record::Retried { body } => {
                    let event: Self = serde_json::from_str(&body)
                        .map_err(|_| Unavailable("a queued message is no event of SES".into()))?;
                    arrivals.extend(event.arrivals()?);
                }
            }
        }
        Ok(arrivals)
    }
}

impl Arrival {
    pub fn id(&self) -> &str {
        &self.mail.message_id
    }

    /// A check that SES could not finish neither condemns a mail nor vouches for its sender.
    pub fn verdicts(&self) -> Verdicts {
        Verdicts {
            spam: self.receipt.spam_verdict.status == "FAIL",
            virus: self.receipt.virus_verdict.status == "FAIL",
            dmarc_passed: self.receipt.dmarc_verdict.status == "PASS",
        }
    }
}

/// The bucket that the receipt rule writes to.
pub struct Mailbox(Bucket);

impl Mailbox {
    pub fn new(sdk: &SdkConfig, bucket: String) -> Self {
        Self(Bucket::new(sdk, bucket))
    }

    pub async fn raw(&self, arrival: &Arrival) -> Result<Vec<u8>, Unavailable> {
        match self.0.get(arrival.id(), None).await? {
            Object::Found { bytes, .. } => Ok(bytes),
            _ => Err(Unavailable(format!("the mail {} is not in the bucket", arrival.id()))),
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    fn verdicts(receipt: Value) -> Verdicts {
        let event = json!({"Records": [{"ses": {"mail": {"messageId": "m"}, "receipt": receipt}}]});
        serde_json::from_value::<MailEvent>(event).unwrap().arrivals().unwrap()[0].verdicts()
    }

    #[test]
    fn only_a_clear_verdict_counts() {
        let all = |status: &str| {
            let verdict = json!({"status": status});
            verdicts(
                json!({"spamVerdict": verdict, "virusVerdict": verdict, "dmarcVerdict": verdict}),
            )
        };
        let undecided = Verdicts::default();
        assert_eq!(all("FAIL"), Verdicts { spam: true, virus: true, ..undecided });
        assert_eq!(all("PASS"), Verdicts { dmarc_passed: true, ..undecided });
        assert_eq!([all("GRAY"), all("PROCESSING_FAILED"), verdicts(json!({}))], [undecided; 3]);
    }
}
