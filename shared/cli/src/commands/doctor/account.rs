//! The settings of an AWS account that a new one gets wrong: Lambda's quota, SES and the guardrail.

use frontdesk_aws::publish::Account;
use frontdesk_core::config::Guardrail;
use serde_json::Value;

use super::Report;

/// Each waiting user holds one execution and their agent another, beside the staff's and the mail's.
const ENOUGH_EXECUTIONS: u64 = 100;

pub(super) async fn lambda_quota(report: &mut Report, account: &Account) {
    const SUBJECT: &str = "Lambda quota";
    let free = account.lambda_settings().await.and_then(|settings| {
        let free =
            settings.unwrap_or_default()["AccountLimit"]["UnreservedConcurrentExecutions"].as_u64();
        free.ok_or("the answer has no limit".into())
    });
    match free {
        Ok(free) if free >= ENOUGH_EXECUTIONS => {
            report.fine(SUBJECT, format!("{free} executions at once"))
        }
        Ok(free) => report.fault(
            SUBJECT,
            format!("only {free} executions at once, so a few users together will be throttled"),
            "Run `aws service-quotas request-service-quota-increase --service-code lambda \
             --quota-code L-B99A9384 --desired-value 1000`.",
        ),
        Err(cause) => report.unchecked(SUBJECT, cause, "lambda:GetAccountSettings"),
    }
}

pub(super) async fn guardrail(report: &mut Report, account: &Account, guardrail: &Guardrail) {
    let Guardrail { id, version } = guardrail;
    let subject = &format!("Guardrail {id}");
    let found = match account.guardrail(id, version).await {
        Ok(Some(found)) => found,
        Ok(None) => {
            let cure =
                "Take an id and a version from `aws bedrock list-guardrails` for [guardrail].";
            return report.fault(
                subject,
                format!("this region has no version {version} of it"),
                cure,
            );
        }
        Err(cause) => return report.unchecked(subject, cause, "bedrock:GetGuardrail"),
    };
    // Only these two kinds of policy have a tier, which is Classic unless it says otherwise.
    let policies = [&found["contentPolicy"], &found["topicPolicy"]];
    match policies.iter().any(|it| it.is_object() && it["tier"]["tierName"] != "STANDARD") {
        true => report.fault(
            subject,
            "its tier is Classic, which does not read Vietnamese",
            "In the Bedrock console, set its content filters and denied topics to the Standard \
             tier, create a version, and put that under [guardrail].",
        ),
        false => report.fine(subject, "no filter is of the Classic tier"),
    }
}

pub(super) async fn mail(report: &mut Report, account: &Account, sender: Option<&str>) {
    let Some(sender) = sender else {
        return report.note("Mail", "none is sent, since the stack has no SenderAddress");
    };
    if let Err(cause) = sending(report, account).await {
        report.unchecked("SES", cause, "ses:GetAccount");
    }
    if let Err(cause) = identity(report, account, sender).await {
        report.unchecked("Sender", cause, "ses:GetEmailIdentity and ses:GetConfigurationSet");
    }
}

async fn sending(report: &mut Report, account: &Account) -> Result<(), String> {
    let settings = account.ses(&["account"]).await?.ok_or("this region has no SES")?;
    if settings["SendingEnabled"] != true {
        let cure = "See why on the SES console's account dashboard. Then redrive the kept mail.";
        report.fault("SES", "sending is paused for this account", cure);
    } else if settings["ProductionAccessEnabled"] != true {
        let found = "in the sandbox, so mail and invitations reach only verified recipients";
        report.fault(
            "SES",
            found,
            "Request production access in the SES console, for this region.",
        );
    } else {
        report.fine("SES", "out of the sandbox");
    }
    Ok(())
}

async fn identity(report: &mut Report, account: &Account, sender: &str) -> Result<(), String> {
    // The address, its domain and those above it. SES takes a setting from the first that is verified.
    let domain = sender.rsplit('@').next().unwrap_or(sender);
    let domains = std::iter::successors(Some(domain), |it| Some(it.split_once('.')?.1));
    let mut known = Vec::new();
    for name in std::iter::once(sender).chain(domains.filter(|it| it.contains('.'))) {
        known.extend(account.ses(&["identities", name]).await?.map(|found| (name, found)));
    }
    let mut verified = known.iter().filter(|(_, it)| it["VerifiedForSendingStatus"] == true);
    let of_domain = verified.clone().chain(&known).find(|(name, _)| *name != sender);
    let cure = match of_domain {
        Some((name, found)) => finish_dkim(name, &found["DkimAttributes"]),
        None => format!(
            "Run `aws sesv2 create-email-identity --email-identity {domain}`, and then this again \
             for the DNS records to add."
        ),
    };
    let Some((name, used)) = verified.next() else {
        report.fault("Sender", format!("{sender} is not verified, so its mail is held"), cure);
        return Ok(());
    };
    report.fine("Sender", format!("{sender} is verified"));
    let signs = |dkim: &Value| dkim["Status"] == "SUCCESS" && dkim["SigningEnabled"] == true;
    match of_domain.filter(|(_, found)| signs(&found["DkimAttributes"])) {
        Some((domain, _)) => report.fine("DKIM", format!("mail is signed for {domain}")),
        None => {
            report.fault("DKIM", format!("mail is not signed for {domain}, and fails DMARC"), cure)
        }
    }
    if let Some(set) = used["ConfigurationSetName"].as_str().filter(|set| !set.is_empty())
        && account.ses(&["configuration-sets", set]).await?.is_none()
    {
        report.fault(
            "Sender",
            format!("{name} uses the configuration set {set}, which does not exist"),
            format!("Run `aws sesv2 create-configuration-set --configuration-set-name {set}`."),
        );
    }
    Ok(())
}

fn finish_dkim(domain: &str, dkim: &Value) -> String {
    let zone = dkim["SigningHostedZone"].as_str().unwrap_or("dkim.amazonses.com");
    let tokens = dkim["Tokens"].as_array().into_iter().flatten().filter_map(Value::as_str);
    let records =
        String::from_iter(tokens.map(|it| format!("\n{it}._domainkey.{domain} CNAME {it}.{zone}")));
    match dkim["Status"] == "SUCCESS" || records.is_empty() {
        true => format!("In the SES console, open the identity {domain} and enable Easy DKIM."),
        false => format!("Add these DNS records, which SES finds within 72 hours:{records}"),
    }
}
